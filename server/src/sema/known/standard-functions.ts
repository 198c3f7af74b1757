/** Free functions of `std` that an unqualified call may find by its operands, and of which the model has not every overload. */
export const FREE_FUNCTIONS: ReadonlySet<string> = new Set(
  `swap move forward min max abs begin end size data empty get find count copy fill sort reverse remove replace distance
  advance next prev equal search merge rotate unique transform accumulate generate partition apply invoke bind ref tie
  exchange clamp gcd lcm lerp midpoint to_string stoi stol stod getline print println format visit sample shuffle reduce
  iota norm arg real imag conj for_each make_pair make_tuple make_unique make_shared erase`.split(/\s+/),
);

/** Members that the language or the standard library calls, though the user's code never names them. */
export const CALLED_UNWRITTEN: ReadonlySet<string> = new Set(
  `begin end lock unlock await_ready await_suspend await_resume await_transform get_return_object initial_suspend
  final_suspend unhandled_exception return_void return_value yield_value`.split(/\s+/),
);

/** The compiler's own functions whose operands are not, or not all, evaluated. */
export const UNEVALUATING_BUILT_INS: ReadonlySet<string> = new Set(
  `__builtin_constant_p __builtin_offsetof __builtin_choose_expr __builtin_types_compatible_p __builtin_object_size
  __builtin_dynamic_object_size __builtin_classify_type __builtin_has_attribute __builtin_assume __assume __noop`.split(
    /\s+/,
  ),
);

/** Class templates of `std` that users specialise, and that have no generic definition. */
export const ONLY_DECLARED_TEMPLATES: ReadonlySet<string> = new Set(
  "tuple_size tuple_element variant_size variant_alternative common_type".split(" "),
);
