/** The address of one of this version's files. The scripts are one folder below them. */
export const assetUrl = (name: string): string =>
  new URL(`../${name}`, import.meta.url).href;

export const siteUrl = (): string => new URL(".", location.href).href;
