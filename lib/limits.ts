const MiB = 2 ** 20;

/** What gistar refuses, so that hostile or mistaken input cannot exhaust memory. `docs/input.md` lists these. */
export const LIMITS = {
  rowBytes: 8 * MiB,
  columns: 10_000,
  /** A Parquet file's footer and each of its pages are held whole. */
  parquetFooterBytes: 64 * MiB,
  parquetPageBytes: 512 * MiB,
  /** What must be held whole: Arrow, a workbook's texts, and a GeoPackage, Parquet or zip archive that is itself packed. */
  heldBytes: 512 * MiB,
  /** Compressions and archives around one table. A `.csv.gz` in a `.tar.gz` has three. */
  packingDepth: 5,
  tarMembers: 100_000,
  /** Beyond its first bytes, content may be this many times what stores it. Deflate alone reaches 1,032 at most. */
  unpackedRatio: 1100,
  unpackedFreeBytes: 128 * MiB,
  /** Of unpacked content that only repeats one byte, or two. */
  repeatedBytes: 64 * MiB,
  /** How far back zstd data may refer, which is `--long=28`. */
  zstdWindowBytes: 256 * MiB,
  /** Brackets within brackets in JSON, and elements within elements in XML. */
  nesting: 64,
  /** A record of JSON, a value in XML, or a shape. */
  recordBytes: 16 * MiB,
  zonesFileBytes: 256 * MiB,
  /** Of `--where`: its length, its brackets within brackets, and the columns that it names. */
  filterBytes: 64 * 1024,
  filterDepth: 100,
  filterColumns: 500,
  /** Of a mask: the stretches of columns that are tested against it, and the hexagons that it holds. */
  maskStretches: 20_000_000,
  maskHexagons: 2_000_000,
  /** Steps in a period. A scorer holds one place's series densely. */
  steps: 10_000_000,
  /** Cells in a cube: the largest count that a double holds exactly. */
  cells: Number.MAX_SAFE_INTEGER,
  /** Rows that `hotspots` ranks, which are sorted in memory. */
  rankedRows: 10_000_000,
  /** Places times steps that `trends` classifies, each of which takes work. */
  trendCells: 20_000_000_000,
  /** Of a scan for anomalies: its places times its steps, the places of all its largest discs, its events, and its `workOf`. */
  scanCells: 12_000_000,
  scanMembers: 20_000_000,
  scanEvents: 2_000_000_000,
  scanWork: 1e13,
  /** Byte ranges in a job. Smaller ones are widened, which changes no answer. */
  ranges: 10_000,
  /** Pairs that `distance-join` lists. `--count` has no limit. */
  listedPairs: 1_000_000_000,
  zonesPositions: 10_000_000,
  rectangles: 1_000_000,
} as const;
