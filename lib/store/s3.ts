import { DeleteObjectCommand, GetObjectCommand, HeadObjectCommand, ListObjectsV2Command } from "@aws-sdk/client-s3";
import { TransientError } from "../errors.ts";
import { isNamed, statusOf } from "./aws.ts";
import { openStream, readSpan } from "./s3-read.ts";
import { addressOf, S3Session } from "./s3-session.ts";
import { putObject, S3Sink } from "./s3-write.ts";
import type { Store, StoredObject } from "./store.ts";

interface S3Object extends StoredObject {
  modified: Date;
}

export interface S3Store extends Store {
  stat(location: string): Promise<S3Object | undefined>;
  list(folder: string): Promise<S3Object[]>;
  /** Writes an object only if it is still at `version`, or with none, if it is not there. Says whether it did. */
  swap(location: string, bytes: Uint8Array, version: string | undefined): Promise<boolean>;
  /** Succeeds whether or not there is such an object. */
  remove(location: string): Promise<void>;
}

/** S3, with the credentials, region and endpoint of the environment. A version is an ETag, quotes included. */
export function s3Store(): S3Store {
  const session = new S3Session();
  return {
    requests: session.requests,
    stat: (location) => stat(session, location),
    list: (folder) => list(session, folder),
    read: (object, start, end) => readSpan(session, { object, start, end }),
    tail: (location, length) => tail(session, location, length),
    open: (object, start, likelyEnd = object.size) => openStream(session, { object, start, end: likelyEnd }),
    create: async (location, options = {}) => new S3Sink(session, location, options),
    swap: (location, body, version) =>
      putObject(session, { location, body, condition: version ? { IfMatch: version } : { IfNoneMatch: "*" } }),
    async remove(location) {
      await session.send({ location, verb: "delete" }, (client, at) => client.send(new DeleteObjectCommand(at)));
    },
  };
}

/** The console makes a folder as an empty object whose key ends in a slash. */
function isFolder(key: string): boolean {
  return key === "" || key.endsWith("/");
}

async function stat(session: S3Session, location: string): Promise<S3Object | undefined> {
  if (isFolder(addressOf(location).Key)) return undefined;
  return session.send({ location, verb: "read" }, async (client, address) => {
    try {
      const head = await client.send(new HeadObjectCommand(address));
      const { ContentLength: size = 0, ETag: version = "", LastModified: modified = new Date(0) } = head;
      return { location, size, version, modified };
    } catch (error) {
      if (statusOf(error) === 404) return undefined;
      // The answer to a HEAD has no body to say why it was refused. That to a GET does.
      if (statusOf(error) === 400 || statusOf(error) === 403) await tail(session, location, 1);
      throw error;
    }
  });
}

async function list(session: S3Session, folder: string): Promise<S3Object[]> {
  const { Bucket, Key } = addressOf(folder);
  // XML cannot carry every character that a key can.
  const query = { Bucket, Prefix: isFolder(Key) ? Key : `${Key}/`, EncodingType: "url" } as const;
  const objects: S3Object[] = [];
  let ContinuationToken: string | undefined;
  do {
    const page = await session.send({ location: folder, verb: "list" }, (client) =>
      client.send(new ListObjectsV2Command({ ...query, ContinuationToken })),
    );
    for (const { Key = "", Size: size = 0, ETag: version = "", LastModified = new Date(0) } of page.Contents ?? []) {
      const key = page.EncodingType === "url" ? decodeURIComponent(Key.replaceAll("+", " ")) : Key;
      if (!isFolder(key)) objects.push({ location: `s3://${Bucket}/${key}`, size, version, modified: LastModified });
    }
    ContinuationToken = page.NextContinuationToken;
  } while (ContinuationToken);
  // S3 orders by UTF-8 and JavaScript by UTF-16, and a folder must list alike wherever it is.
  return objects.sort((a, b) => (a.location < b.location ? -1 : 1));
}

async function tail(
  session: S3Session,
  location: string,
  length = Number.POSITIVE_INFINITY,
): ReturnType<Store["tail"]> {
  if (isFolder(addressOf(location).Key)) return undefined;
  // There is no range of no bytes.
  const Range = Number.isFinite(length) ? `bytes=-${Math.max(1, length)}` : undefined;
  try {
    return await session.send({ location, verb: "read" }, async (client, address) => {
      const { Body, ContentLength, ContentRange, ETag } = await client.send(
        new GetObjectCommand({ ...address, Range }),
      );
      const bytes = (await Body?.transformToByteArray()) ?? new Uint8Array();
      if (bytes.length < (ContentLength ?? 0)) throw new TransientError("The response ended early.");
      const size = ContentRange ? Number(ContentRange.split("/")[1]) : bytes.length;
      return {
        object: { location, size, version: ETag ?? "" },
        bytes: bytes.subarray(Math.max(0, bytes.length - length)),
      };
    });
  } catch (error) {
    if (isNamed(error, "NoSuchKey")) return undefined;
    // An empty object has no last bytes.
    if (Range && isNamed(error, "InvalidRange")) return tail(session, location);
    throw error;
  }
}
