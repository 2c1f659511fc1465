/** A CycloneDX bill of materials. It has no date or serial number, so that one tree always gives the same. */
import manifest from "../package.json" with { type: "json" };
import type { Bundled } from "./bundled.ts";

function componentOf(
  { name, version, license }: Pick<Bundled, "name" | "version" | "license">,
  type: string,
): { purl: string } & Record<string, unknown> {
  const purl = `pkg:npm/${name.replace("@", "%40")}@${version}`;
  const licenses = [/ (AND|OR) /.test(license) ? { expression: license } : { license: { name: license } }];
  return { type, "bom-ref": purl, name, version, purl, ...(license && { licenses }) };
}

export function billOfMaterials(packages: Bundled[]): string {
  const own = componentOf(manifest, "application");
  const all = packages.map((each) => {
    const [algorithm, digest] = each.integrity.split("-");
    const hashes = [{ alg: algorithm.replace("sha", "SHA-"), content: Buffer.from(digest, "base64").toString("hex") }];
    return { ...componentOf(each, "library"), hashes };
  });
  const components = [...new Map(all.map((component) => [component.purl, component])).values()];
  const bill = {
    bomFormat: "CycloneDX",
    specVersion: "1.6",
    version: 1,
    metadata: { component: own },
    components,
    dependencies: [{ ref: own.purl, dependsOn: components.map(({ purl }) => purl) }],
  };
  return `${JSON.stringify(bill, null, 2)}\n`;
}
