/** What the standard library does with objects: which it makes at run time, which it only refers to, and which are plain values. */

/** Members that give one element of their object, and do nothing else. */
export const GIVES_ELEMENT = /^std::(array|vector|deque|basic_string)::(operator\[\]|at|front|back)$/;

/** Classes that no constructor makes at compile time. */
export const CONSTRUCTED_AT_RUN_TIME =
  /^std::((basic_|w|u\d+)?string|vector|(forward_)?list|deque|(unordered_)?(multi)?(set|map)|(priority_)?queue|stack|(basic_)?[io]?(f|string)stream|(basic_|w)?regex|locale|random_device|mt19937(_64)?|filesystem::path)$/;

/** From C++20 on, an empty one of these is a constant. */
export const EMPTY_IS_CONSTANT = /^std::(\w*string|vector)$/;

/** Functions, without their qualifiers, that no compiler runs itself. */
export const RUN_TIME_FUNCTIONS =
  /^(operator new(\[\])?|getenv|time|clock|s?rand|random|[mc]alloc|strdup|f?open|sysconf|getpagesize|getpid|ato[ifl]|strto\w+|sto[ifdl]|to_string|make_(unique|shared)|now|hardware_concurrency|current_path)$/;

/** Functions and classes that keep, or may pass on, a reference to their argument. */
export const MAY_ONLY_BIND =
  /(^|::)(c?ref|addressof|tie|tuple|pair|move|forward\w*|as_const|invoke|bind\w*|make(_unique|_shared|_optional)?|\w*emplace\w*|\w*inserter|reference_wrapper|span|c?begin|c?end|size|data|async|j?thread)$/;

/** These compile a call of what they are given, but make it later, or for only one of several types. */
export const DEFERS_CALLS = /^std::((function|thread|unique_ptr|shared_ptr)::|visit$)/;

/** Classes that hold their elements and nothing else, so that no `const` member changes them. */
export const PLAIN_VALUES =
  /^std::((w|u\d+)?string(_view)?|array|vector|(forward_)?list|deque|(unordered_)?(multi)?(set|map)|pair|tuple|optional|variant|bitset|complex)$/;

/** Tags and function objects, which hold nothing. */
export const EMPTY_CLASSES =
  /^std::(?!.*(int|size|time|diff))(\w+_t|ios_base::Init|allocator|less|greater|hash|equal_to|\w+_tag|(true|false)_type)$/;
