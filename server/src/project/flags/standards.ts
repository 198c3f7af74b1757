/** The names of the language standards, as `-std=` and `/std:` take them. */
import type { Language } from "../../workspace/file-kinds";

export interface Standard {
  language: Language;
  year: number;
}

const YEARS: Record<Language, Map<string, number>> = {
  "c++": yearsOf({
    1998: "98",
    2003: "03",
    2011: "11 0x",
    2014: "14 1y",
    2017: "17 1z",
    2020: "20 2a",
    2023: "23 2b 23preview latest",
    2026: "26 2c",
  }),
  c: yearsOf({
    1989: "89 90 1990 199409",
    1999: "99 9x 1999 199x",
    2011: "11 1x 2011",
    2017: "17 18 2017 2018",
    2023: "23 2x 2y 2024 latest",
  }),
};

function yearsOf(spellings: Record<number, string>): Map<string, number> {
  return new Map(Object.entries(spellings).flatMap(([year, names]) => names.split(" ").map((name) => [name, +year])));
}

export function parseStandard(name: string): Standard | undefined {
  const match = /^(?:(?:c|gnu)(\+\+)?|iso9899:)(\w+)$/.exec(name.toLowerCase());
  if (!match) return undefined;
  const language = match[1] ? "c++" : "c";
  const year = YEARS[language].get(match[2]);
  return year === undefined ? undefined : { language, year };
}

const DRAFT_NAMES: Record<string, string> = { "c++2020": "2a", "c++2023": "2b", "c++2026": "2c", c2023: "2x" };

/** The spelling that the most compilers take: one that predates a standard knows it by its draft's name alone. */
export function standardFlag({ language, year }: Standard, gnuExtensions: boolean): string {
  const version = DRAFT_NAMES[`${language}${year}`] ?? String(year).slice(2);
  return `-std=${gnuExtensions ? "gnu" : "c"}${language === "c++" ? "++" : ""}${version}`;
}
