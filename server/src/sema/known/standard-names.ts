/** The well-known names of the standard library: which header declares each, and who may define it. */
import { unprefixed } from "../types/standard-types";

const CPP_HEADERS: Record<string, string> = {
  algorithm:
    "min max clamp sort stable_sort find find_if count count_if copy fill reverse transform remove remove_if unique equal any_of all_of none_of for_each min_element max_element lower_bound upper_bound binary_search",
  array: "array",
  atomic: "atomic atomic_flag",
  chrono: "chrono",
  deque: "deque",
  fstream: "fstream ifstream ofstream",
  functional: "function bind hash less greater ref cref",
  iomanip: "setw setprecision setfill",
  iostream: "cout cin cerr clog endl flush ostream istream fixed",
  iterator: "begin end distance advance next prev back_inserter size data",
  limits: "numeric_limits",
  list: "list",
  map: "map multimap",
  memory: "unique_ptr shared_ptr weak_ptr make_unique make_shared",
  mutex: "mutex lock_guard unique_lock scoped_lock",
  numeric: "accumulate iota gcd lcm",
  optional: "optional nullopt",
  queue: "queue priority_queue",
  set: "set multiset",
  sstream: "stringstream istringstream ostringstream",
  stack: "stack",
  stdexcept: "runtime_error logic_error out_of_range invalid_argument length_error overflow_error underflow_error",
  string: "string wstring to_string stoi stol stod getline",
  string_view: "string_view",
  thread: "thread this_thread",
  tuple: "tuple make_tuple tie",
  unordered_map: "unordered_map",
  unordered_set: "unordered_set",
  utility: "pair make_pair move forward swap exchange",
  variant: "variant visit",
  vector: "vector",
};

/** Each is `<name.h>` and `<cname>`. Their names need no `std::`. */
const C_HEADERS: Record<string, string> = {
  assert: "assert",
  ctype: "isalpha isdigit isalnum isspace isupper islower toupper tolower",
  errno: "errno",
  float: "FLT_MAX FLT_MIN FLT_EPSILON DBL_MAX DBL_MIN DBL_EPSILON",
  limits: "CHAR_BIT CHAR_MAX INT_MAX INT_MIN UINT_MAX LONG_MAX LONG_MIN LLONG_MAX LLONG_MIN",
  math: "M_PI NAN INFINITY sqrt pow sin cos tan exp log floor ceil round fabs fmod",
  stdarg: "va_list va_start va_arg va_end",
  stddef: "size_t ptrdiff_t NULL offsetof",
  stdint: "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t intptr_t uintptr_t SIZE_MAX",
  stdio: "FILE printf fprintf sprintf snprintf scanf puts fputs fgets fopen fclose stdin stdout stderr",
  stdlib: "malloc calloc realloc free abort exit atoi strtol rand abs getenv qsort",
  string: "memcpy memmove memset memcmp strlen strcmp strncmp strcpy strncpy strchr strstr",
  time: "time time_t clock",
};

/** Declared in `<iosfwd>`, which is enough for code that only names one. */
const STREAMS = /^(i|o|io)(f|string)?stream$/;
const TYPE_TRAITS = /^(true|false)_type$|^is_/;

/** The qualified names of the symbols that the C++ library and its run-time define. */
export const DEFINED_BY_STANDARD_LIBRARY = /^(std|__\w+)::|^operator (new|delete)/;

/** A program may define these in place of the library's: [replacement.functions]. */
export const REPLACEABLE_OPERATORS = /^operator (new|delete)(\[\])?$/;

/** Names that are taken for the library's global ones wherever the workspace does not declare them. */
export const ALWAYS_GLOBAL = /^(std|\w+_t|FILE)$/;

function byName(table: Record<string, string>, spell: (header: string) => string[]): Map<string, string[]> {
  return new Map(
    Object.entries(table).flatMap(([header, names]) => names.split(" ").map((name) => [name, spell(header)])),
  );
}

const CPP_NAMES = byName(CPP_HEADERS, (header) => [`<${header}>`]);
const C_NAMES = byName(C_HEADERS, (header) => [`<${header}.h>`, `<c${header}>`]);

/** The spellings of the header that declares a name; none if the name is not a well-known one. */
export function standardHeadersOf(name: string): string[] {
  return CPP_NAMES.get(name) ?? C_NAMES.get(name) ?? [];
}

/** Whether a well-known name is found only in `std`. */
export function needsStdQualifier(name: string): boolean {
  return CPP_NAMES.has(name);
}

/** The one header to include for a name, if that is known. */
export function standardHeaderFor(name: string, isOnlyNamed: boolean): string | undefined {
  const [own] = unprefixed(name).split("::");
  if (isOnlyNamed && STREAMS.test(own)) return "<iosfwd>";
  return TYPE_TRAITS.test(own) ? "<type_traits>" : standardHeadersOf(own).at(-1);
}

/** Code that names one of these objects needs the C++ run-time library. */
export const RUN_TIME_OBJECTS: ReadonlySet<string> = new Set("cin cout cerr clog wcin wcout wcerr".split(" "));

/** So does unoptimised code that makes an object of one of these classes. */
export const RUN_TIME_CLASSES: ReadonlySet<string> = new Set(
  "string vector map set list deque unordered_map unordered_set ifstream ofstream fstream stringstream thread".split(
    " ",
  ),
);

export const RUN_TIME_KEYWORDS: ReadonlySet<string> = new Set(["throw", "try"]);
