/** The script and styles under page/, as text. scripts/report-page.mjs makes this module for the build and for the tests. */
declare module "virtual:report-page" {
  export const script: string;
  export const style: string;
}
