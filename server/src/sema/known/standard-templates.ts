/** What kind of argument each of the standard library's templates takes, and what kind of thing its members are. */
import { unprefixed } from "../types/standard-types";

type ParameterKind = "type" | "value";
export type MemberKind = "type" | "type-template" | "value" | "function";

function words(text: string): string[] {
  return text.trim().split(/\s+/);
}

const TRAITS = words(`
  is_same is_base_of is_convertible is_void is_null_pointer is_integral is_floating_point is_array is_enum is_union
  is_class is_function is_pointer is_lvalue_reference is_rvalue_reference is_member_pointer is_member_object_pointer
  is_member_function_pointer is_fundamental is_arithmetic is_scalar is_object is_compound is_reference is_const
  is_volatile is_trivial is_trivially_copyable is_standard_layout is_pod is_empty is_polymorphic is_abstract is_final
  is_aggregate is_signed is_unsigned is_constructible is_default_constructible is_copy_constructible
  is_move_constructible is_assignable is_copy_assignable is_move_assignable is_destructible is_swappable
  is_trivially_constructible is_trivially_default_constructible is_trivially_copy_constructible
  is_trivially_move_constructible is_trivially_copy_assignable is_trivially_move_assignable is_trivially_destructible
  is_nothrow_constructible is_nothrow_default_constructible is_nothrow_copy_constructible is_nothrow_move_constructible
  is_nothrow_assignable is_nothrow_copy_assignable is_nothrow_move_assignable is_nothrow_destructible
  is_nothrow_swappable is_invocable is_invocable_r is_nothrow_invocable has_virtual_destructor alignment_of rank
  remove_cv remove_const remove_volatile add_cv add_const add_volatile remove_reference add_lvalue_reference
  add_rvalue_reference remove_pointer add_pointer make_signed make_unsigned remove_extent remove_all_extents decay
  remove_cvref common_type common_reference underlying_type result_of invoke_result type_identity conjunction
  disjunction negation tuple_size variant_size uses_allocator`);

const CLASSES = words(`
  vector list forward_list deque set multiset map multimap unordered_set unordered_multiset unordered_map
  unordered_multimap queue stack priority_queue pair tuple optional variant expected function move_only_function
  unique_ptr shared_ptr weak_ptr default_delete enable_shared_from_this initializer_list reference_wrapper atomic complex
  valarray basic_string basic_string_view char_traits basic_ostream basic_istream basic_ostringstream basic_istringstream
  basic_stringstream basic_streambuf allocator allocator_traits pointer_traits iterator iterator_traits reverse_iterator
  move_iterator back_insert_iterator insert_iterator istream_iterator ostream_iterator numeric_limits hash less greater
  less_equal greater_equal equal_to not_equal_to plus minus multiplies divides future shared_future promise packaged_task
  lock_guard unique_lock shared_lock scoped_lock uniform_int_distribution uniform_real_distribution normal_distribution
  coroutine_handle void_t index_sequence_for iter_value_t iter_reference_t iter_difference_t chrono::duration
  chrono::time_point ranges::range_value_t ranges::range_reference_t ranges::iterator_t pmr::vector`);

/** Each takes types for its explicit arguments. */
const FUNCTIONS = words(`
  declval forward move make_shared make_unique allocate_shared make_pair make_tuple make_optional static_pointer_cast
  dynamic_pointer_cast const_pointer_cast any_cast bit_cast holds_alternative min max clamp use_facet
  chrono::duration_cast chrono::time_point_cast`);

const OTHER_FUNCTIONS = words(`
  get get_if begin end cbegin cend rbegin rend next prev ref cref as_const addressof invoke apply visit exchange tie
  forward_as_tuple find find_if lower_bound upper_bound min_element max_element`);

const CONCEPTS = words(`
  same_as derived_from convertible_to integral signed_integral unsigned_integral floating_point constructible_from
  default_initializable move_constructible copy_constructible assignable_from destructible movable copyable semiregular
  regular equality_comparable totally_ordered invocable predicate input_iterator output_iterator forward_iterator
  bidirectional_iterator random_access_iterator contiguous_iterator ranges::range ranges::view ranges::sized_range
  ranges::input_range ranges::forward_range ranges::bidirectional_range ranges::random_access_range
  ranges::contiguous_range`);

/** The last kind in a row stands for any further arguments. */
const ROWS: [ParameterKind[], string[]][] = [
  [["type"], [...TRAITS, ...CLASSES, ...FUNCTIONS, ...CONCEPTS]],
  [["type", "value"], words("array span integral_constant integer_sequence make_integer_sequence extent")],
  [["value", "type"], words("enable_if conditional tuple_element variant_alternative")],
  [["value"], words("bitset ratio bool_constant index_sequence make_index_sequence aligned_storage")],
];
const PARAMETERS = new Map(ROWS.flatMap(([kinds, names]) => names.map((name) => [name, kinds] as const)));

const MEMBERS: [MemberKind, string][] = [
  [
    "type",
    `type value_type size_type difference_type reference const_reference pointer const_pointer iterator const_iterator
     reverse_iterator const_reverse_iterator local_iterator iterator_category iterator_type key_type mapped_type
     key_compare value_compare hasher key_equal allocator_type element_type deleter_type container_type first_type
     second_type result_type argument_type char_type int_type pos_type off_type traits_type node_type rep period duration
     time_point void_pointer is_always_equal`,
  ],
  ["type-template", "rebind rebind_alloc rebind_traits"],
  [
    "value",
    `value npos digits digits10 max_digits10 radix is_signed is_integer is_exact is_specialized is_steady has_infinity num
     den extent first second`,
  ],
  [
    "function",
    `min max lowest epsilon infinity quiet_NaN now zero size length empty data begin end front back at find count get eof
     eq lt compare copy move assign allocate deallocate construct destroy max_size pointer_to`,
  ],
];
const MEMBER_KINDS = new Map(MEMBERS.flatMap(([kind, names]) => words(names).map((name) => [name, kind] as const)));

export function standardParameters(name: string): readonly ParameterKind[] | undefined {
  const bare = unprefixed(name);
  return PARAMETERS.get(bare) ?? PARAMETERS.get(bare.replace(/_[tv]$/, ""));
}

export function isStandardName(name: string): boolean {
  return name.startsWith("std::") || standardParameters(name) !== undefined;
}

export function isStandardConcept(name: string): boolean {
  return CONCEPTS.includes(unprefixed(name));
}

export function isStandardFunctionTemplate(name: string): boolean {
  return FUNCTIONS.includes(unprefixed(name)) || OTHER_FUNCTIONS.includes(unprefixed(name));
}

/** What a member of this name is, wherever the standard library has one. */
export function standardMemberKind(name: string): MemberKind | undefined {
  return MEMBER_KINDS.get(name);
}
