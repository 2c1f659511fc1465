/** Keeps a merge's cursors sorted with the next one last. One that has just moved on mostly belongs near the end. */
export function insertDescending<T>(items: T[], item: T, precedes: (a: T, b: T) => boolean): void {
  let place = items.length;
  for (; place > 0 && precedes(items[place - 1], item); place--) items[place] = items[place - 1];
  items[place] = item;
}
