export async function buildKernel(): Promise<void> {}
