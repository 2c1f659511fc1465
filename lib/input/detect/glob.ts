import { existsSync } from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { glob } from "tinyglobby";
import { InputError } from "../../errors.ts";
import { isS3, type Store, type StoredObject } from "../../store/store.ts";

export interface Matches {
  /** Ordered by location. A folder that matches stands for all that is below it. */
  objects: StoredObject[];
  /** The folder in which the pattern begins, and the same as the user typed it. */
  root: string;
  rootName: string;
}

export async function expandGlob(store: Store, location: string, name: string): Promise<Matches> {
  const root = isS3(location) ? fixedPrefix(location) : existingFolder(location);
  const typed = location.slice(root.length).replace(/^[/\\]/, "");
  const pattern = literalParentheses(isS3(location) ? typed : typed.replaceAll(path.sep, "/")).replace(/\/$/, "");
  const objects = isS3(location) ? await matchKeys(store, root, pattern) : await matchFiles(store, root, pattern);
  return { objects, root, rootName: name.endsWith(typed) ? name.slice(0, -typed.length) : root };
}

/** In `trips (1)*.csv` the parentheses are part of the name, as they are to a shell. */
function literalParentheses(pattern: string): string {
  return /[@+!?*]\(/.test(pattern) ? pattern : pattern.replace(/(?<!\\)[()]/g, "\\$&");
}

/** The deepest folder that exists, so that brackets in its own name are not taken for a pattern. */
function existingFolder(location: string): string {
  const parent = path.dirname(location);
  return existsSync(parent) || parent === location ? parent : existingFolder(parent);
}

function fixedPrefix(location: string): string {
  const root = location.slice(0, location.lastIndexOf("/", location.search(/[*?[{]|[@+!]\(/)) + 1);
  if (root.length > "s3://".length) return root;
  throw new InputError(`${location} has a pattern in its bucket's name.`, "Name each bucket in full.");
}

async function matchKeys(store: Store, root: string, pattern: string): Promise<StoredObject[]> {
  const matches = picomatch([pattern, `${pattern}/**/*`]);
  return (await store.list(root)).filter(({ location }) => matches(location.slice(root.length)));
}

async function matchFiles(store: Store, root: string, pattern: string): Promise<StoredObject[]> {
  const paths = await glob([pattern, `${pattern}/**/*`], { cwd: root, expandDirectories: false });
  const objects = await Promise.all(paths.sort().map((each) => store.stat(path.join(root, each))));
  return objects.filter((object) => object !== undefined);
}
