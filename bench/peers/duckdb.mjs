// Runs one statement and prints its first row as JSON. Plain JavaScript, so that no compiler's start is timed with it.
import { DuckDBInstance } from "@duckdb/node-api";

const connection = await (await DuckDBInstance.create()).connect();
const reader = await connection.runAndReadAll(process.argv[2]);
console.log(JSON.stringify(reader.getRowObjectsJson()[0]));
