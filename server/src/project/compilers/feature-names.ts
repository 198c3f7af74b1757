/** The names that standard libraries and common libraries put to `__has_builtin` and its kin. */

function words(list: string, prefix = ""): string[] {
  return list.split(/\s+/).map((word) => prefix + word);
}

/** Those that GCC and Clang have both had for years, and so the built-in defaults too. */
export const COMMON_BUILTINS = [
  ...words(
    `FILE FUNCTION LINE abort add_overflow addressof alloca assume_aligned bit_cast bswap16 bswap32 bswap64 clz clzl
    clzll constant_p ctz ctzl ctzll expect expect_with_probability fabs ffs frame_address huge_val inf
    is_constant_evaluated isfinite isinf isnan launder memchr memcmp memcpy memmove memset mul_overflow nan nanf
    object_size offsetof popcount popcountl popcountll prefetch return_address signbit strcmp strlen sub_overflow trap
    unreachable`,
    "__builtin_",
  ),
  ...words(
    `abstract aggregate assignable base_of class constructible empty enum final literal_type pod polymorphic same
    standard_layout trivial trivially_assignable trivially_constructible trivially_copyable union`,
    "__is_",
  ),
  ...words("__has_unique_object_representations __has_virtual_destructor __underlying_type"),
];

export const BUILTINS = [
  ...COMMON_BUILTINS,
  ...words(
    `COLUMN addc addcl addcll assume bitreverse8 bitreverse16 bitreverse32 bitreverse64 bswap128 char_memchr choose_expr
    clzg clzs complex convertvector coro_noop cpu_init cpu_supports ctzg ctzs debugtrap dump_struct dynamic_object_size
    fclose ia32_addcarryx_u64 ia32_pause is_corresponding_member is_pointer_interconvertible_with_class
    nontemporal_load nontemporal_store operator_delete operator_new popcountg readcyclecounter rotateleft32
    rotateleft64 rotateright32 rotateright64 shufflevector smul_overflow source_location sprintf subc subcll toupper
    types_compatible_p umul_overflow umull_overflow umulll_overflow unpredictable va_arg_pack verbose_trap wcslen
    wmemchr wmemcmp __clear_cache`,
    "__builtin_",
  ),
  ...words(
    `arithmetic array bounded_array compound const convertible convertible_to destructible floating_point function
    fundamental integral invocable layout_compatible lvalue_reference member_function_pointer member_object_pointer
    member_pointer nothrow_assignable nothrow_constructible nothrow_convertible nothrow_destructible nothrow_invocable
    object pointer pointer_interconvertible_base_of reference referenceable rvalue_reference same_as scalar scoped_enum
    signed trivially_destructible trivially_equality_comparable trivially_relocatable unbounded_array unsigned void
    volatile`,
    "__is_",
  ),
  ...words(
    `add_lvalue_reference add_pointer add_rvalue_reference array_extent array_rank atomic_load_n decay
    has_trivial_assign has_trivial_constructor has_trivial_copy has_trivial_destructor integer_pack make_integer_seq
    make_signed make_unsigned reference_binds_to_temporary reference_constructs_from_temporary
    reference_converts_from_temporary remove_all_extents remove_const remove_cv remove_cvref remove_extent
    remove_pointer remove_reference remove_reference_t remove_volatile sync_swap sync_synchronize type_pack_element`,
    "__",
  ),
];

/** As with the built-ins: those of every current GCC and Clang. */
export const COMMON_ATTRIBUTES = words(
  `alias aligned alloc_align alloc_size always_inline artificial assume_aligned cleanup cold const constructor
  deprecated destructor error fallthrough flatten format format_arg gnu_inline hot malloc may_alias mode
  no_instrument_function no_sanitize no_sanitize_address no_sanitize_thread noinline nonnull noreturn nothrow packed
  pure returns_nonnull returns_twice section sentinel target tls_model unused used vector_size visibility
  warn_unused_result warning weak weakref`,
);

export const ATTRIBUTES = [
  ...COMMON_ATTRIBUTES,
  ...words(
    `abi_tag access acquire_capability acquired_after analyzer_noreturn annotate assume availability capability cdecl
    copy counted_by diagnose_if disable_tail_calls dllexport dllimport enable_if exclude_from_explicit_instantiation
    exclusive_locks_required ext_vector_type externally_visible guarded_by ifunc indirect_return init_priority
    internal_linkage leaf lifetimebound likely lock_returned lockable locks_excluded maybe_unused minsize ms_abi musttail
    naked no_profile_instrument_function no_sanitize_memory no_sanitize_undefined no_stack_protector
    no_thread_safety_analysis no_unique_address noclone nodebug nodiscard noescape noipa nonstring noplt optimize
    optnone overloadable preferred_name preserve_most pt_guarded_by release_capability
    require_constant_initialization requires_capability retain scoped_lockable selectany standalone_debug stdcall
    symver target_clones transparent_union trivial_abi type_visibility unavailable uninitialized unlikely
    using_if_exists warn_unused xray_log_args`,
  ),
];

/** With the values that the C++ standard gives them in [cpp.cond]. */
export const STANDARD_ATTRIBUTES: Record<string, number> = {
  deprecated: 201309,
  fallthrough: 201603,
  likely: 201803,
  maybe_unused: 201603,
  no_unique_address: 201803,
  nodiscard: 201907,
  noreturn: 200809,
  unlikely: 201803,
};

export const UNSCOPED_ATTRIBUTES = [
  ...Object.keys(STANDARD_ATTRIBUTES),
  ...words("assume carries_dependency indeterminate reproducible unsequenced"),
];

export const SCOPED_ATTRIBUTES = [
  ...[...COMMON_ATTRIBUTES, "abi_tag", "warn_unused"].map((name) => `gnu::${name}`),
  ...words(
    `annotate fallthrough lifetime_capture_by lifetimebound musttail no_destroy no_sanitize noinline reinitializes
    require_constant_initialization trivial_abi uninitialized unsafe_buffer_usage warn_unused_result
    xray_always_instrument xray_log_args xray_never_instrument`,
    "clang::",
  ),
  ...words("gsl::Owner gsl::Pointer gsl::suppress msvc::intrinsic msvc::lifetimebound msvc::no_unique_address"),
];

export const FEATURES = [
  ...words(
    `access_control_sfinae aggregate_nsdmi alias_templates alignas alignof atomic attributes auto_type binary_literals
    constexpr constexpr_string_builtins contextual_conversions decltype decltype_auto
    decltype_incomplete_return_types default_function_template_args defaulted_functions delegating_constructors
    deleted_functions exceptions explicit_conversions generalized_initializers generic_lambdas implicit_moves
    inheriting_constructors init_captures inline_namespaces lambdas local_type_template_args noexcept
    nonstatic_member_init nullptr override_control range_for raw_string_literals reference_qualified_functions
    relaxed_constexpr return_type_deduction rtti rvalue_references static_assert strong_enums thread_local
    trailing_return unicode_literals unrestricted_unions user_literals variable_templates variadic_templates`,
    "cxx_",
  ),
  ...words("alignas alignof atomic generic_selections static_assert thread_local", "c_"),
  ...words(
    `address_sanitizer attribute_availability attribute_deprecated_with_message attribute_unavailable_with_message
    blocks coverage_sanitizer dataflow_sanitizer enumerator_attributes gnu_asm has_nothrow_assign
    has_nothrow_constructor has_nothrow_copy has_trivial_assign has_trivial_constructor has_trivial_copy
    has_trivial_destructor has_virtual_destructor hwaddress_sanitizer is_abstract is_base_of is_class is_convertible_to
    is_empty is_enum is_final is_pod is_polymorphic is_trivially_assignable is_trivially_constructible
    is_trivially_copyable is_union leak_sanitizer memory_sanitizer modules nullability nullability_on_classes objc_arc
    ptrauth_calls safe_stack thread_sanitizer tls undefined_behavior_sanitizer underlying_type`,
  ),
];

/** Records an answer under both spellings that compilers take: `weak` and `__weak__`. */
export function recordFeature(features: Record<string, number>, test: string, name: string, value: number): void {
  features[`${test}(${name})`] = value;
  if (test === "__has_builtin") return;
  const [scope, last] = name.includes("::") ? name.split("::") : ["", name];
  const scopes = scope === "" ? [""] : [`${scope}::`, scope === "clang" ? "_Clang::" : `__${scope}__::`];
  for (const prefix of scopes) {
    features[`${test}(${prefix}${last})`] = value;
    features[`${test}(${prefix}__${last}__)`] = value;
  }
}
