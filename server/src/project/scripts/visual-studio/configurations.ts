/** Chooses among pairs such as `Debug|x64`. */

export interface Configuration {
  configuration: string;
  platform: string;
}

export function parseConfiguration(pair: string): Configuration {
  const [configuration, platform = ""] = pair.split("|").map((part) => part.trim());
  return { configuration, platform };
}

export function configurationIn(variables: Readonly<Record<string, string>>): Partial<Configuration> {
  const valueOf = (name: string): string | undefined =>
    Object.entries(variables).find(([key]) => key.toLowerCase() === name)?.[1];
  return { configuration: valueOf("configuration"), platform: valueOf("platform") };
}

/** A solution calls `x86` what its projects call `Win32`. */
export function isSameName(a: string, b: string | undefined): boolean {
  const plain = (name: string): string => name.toLowerCase().replace(/^x86$/, "win32");
  return b !== undefined && plain(a) === plain(b);
}

/** What is wanted, else `Debug` and `x64` as far as they are offered, else the first. */
export function chooseConfiguration(offered: readonly Configuration[], wanted: Partial<Configuration>): Configuration {
  const narrow = (
    all: readonly Configuration[],
    part: keyof Configuration,
    name?: string,
  ): readonly Configuration[] => {
    const fitting = all.filter((each) => isSameName(each[part], name));
    return fitting.length > 0 ? fitting : all;
  };
  const asWanted = narrow(narrow(offered, "configuration", wanted.configuration), "platform", wanted.platform);
  const chosen = narrow(narrow(asWanted, "configuration", "Debug"), "platform", "x64").at(0);
  return chosen ?? { configuration: wanted.configuration ?? "Debug", platform: wanted.platform ?? "x64" };
}
