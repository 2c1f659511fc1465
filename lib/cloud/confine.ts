/** Keeps a function to the buckets that its stack was given, whatever a payload or a `gistar.json` says. */
import type { JobRequest } from "../engine/plan.ts";
import { InputError } from "../errors.ts";
import { locationsIn } from "../settings/parse.ts";
import type { S3Store } from "../store/s3.ts";
import { listed, quoted } from "../util/words.ts";
import { PREFIX } from "./layout.ts";
import type { StackConfig } from "./protocol.ts";

type Buckets = Pick<StackConfig, "bucket" | "readableBuckets">;

function readable({ bucket, readableBuckets }: Buckets, location: string): string {
  const roots = [bucket, ...readableBuckets].map((name) => `s3://${name}/`);
  if (roots.some((root) => `${location}/`.startsWith(root))) return location;
  throw new InputError(
    `The stack may not read ${quoted(location, 200)}: it reads only ${listed(roots)}.`,
    "Copy it there, or add its bucket to the stack's readableBuckets and deploy again.",
  );
}

function writable({ bucket }: Buckets, location: string): string {
  const roots = [PREFIX.work, PREFIX.counts, PREFIX.results].map((prefix) => `s3://${bucket}/${prefix}`);
  if (roots.some((root) => location.startsWith(root))) return location;
  throw new InputError(
    `The stack may not write ${quoted(location, 200)}: it writes only below ${listed(roots)}.`,
    "Start runs with an upload or with --cloud.",
  );
}

/** The roles refuse the same on AWS, but cannot say why, and would not stop a read of another account's open bucket. */
export function confinedStore(store: S3Store, buckets: Buckets): S3Store {
  return {
    requests: store.requests,
    stat: async (location) => store.stat(readable(buckets, location)),
    list: async (folder) => store.list(readable(buckets, folder)),
    tail: async (location, length) => store.tail(readable(buckets, location), length),
    read: async (object, ...span) => store.read({ ...object, location: readable(buckets, object.location) }, ...span),
    open: (object, ...span) => store.open({ ...object, location: readable(buckets, object.location) }, ...span),
    create: async (location, options) => store.create(writable(buckets, location), options),
    swap: async (location, ...change) => store.swap(writable(buckets, location), ...change),
    remove: async (location) => store.remove(writable(buckets, location)),
  };
}

/** Checks every location beforehand, since a local glob is matched without the store. */
export function checkLocations({ inputs, settings }: JobRequest, buckets: Buckets): void {
  const named = locationsIn(settings).flatMap(([, value]) => value);
  for (const location of [...inputs.map((input) => input.location), ...named]) readable(buckets, location);
}
