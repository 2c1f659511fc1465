import { fileStore } from "./files.ts";
import { isS3, type Store, whenReady } from "./store.ts";

/** Files and S3 alike, by location. The AWS SDK is loaded when the first `s3://` location is met. */
export function anywhereStore(): Store {
  let s3: Promise<Store> | undefined;
  async function storeOf(location: string): Promise<Store> {
    if (!isS3(location)) return fileStore;
    s3 ??= import("./s3.ts").then(({ s3Store }) => s3Store());
    return s3;
  }
  return {
    requests: fileStore.requests,
    stat: async (location) => (await storeOf(location)).stat(location),
    list: async (folder) => (await storeOf(folder)).list(folder),
    read: async (object, ...range) => (await storeOf(object.location)).read(object, ...range),
    tail: async (location, length) => (await storeOf(location)).tail(location, length),
    open: (object, start, likelyEnd) =>
      isS3(object.location)
        ? whenReady(storeOf(object.location).then((store) => store.open(object, start, likelyEnd)))
        : fileStore.open(object, start),
    create: async (location, options) => (await storeOf(location)).create(location, options),
  };
}
