/// Recognising identifiers and single characters. Punctuation makes the pastes here fail.
#pragma once

#include <metalang99/lang.h>

/// Whether `prefix` pasted with `name` is a macro that expands to `()`.
///
///     ML99_detectIdent(v(ML99_UNDERSCORE_DETECTOR), v(_)) => 1
#define ML99_detectIdent(prefix, name)      ML99_call(ML99_detectIdent, prefix, name)
#define ML99_detectIdent_ARITY              2
#define ML99_detectIdent_IMPL(prefix, name) v(ML99_DETECT_IDENT(prefix, name))

/// `ML99_detectIdent` on `x`, `_` and `y` pasted together. Names that have no such macro equal nothing.
///
///     ML99_identEq(v(ML99_C_KEYWORD_DETECTOR), v(while), v(while)) => 1
#define ML99_identEq(prefix, x, y)      ML99_call(ML99_identEq, prefix, x, y)
#define ML99_identEq_ARITY              3
#define ML99_identEq_IMPL(prefix, x, y) v(ML99_IDENT_EQ(prefix, x, y))

/// Whether both are the same letter, digit or underscore.
#define ML99_charEq(x, y)      ML99_call(ML99_charEq, x, y)
#define ML99_charEq_ARITY      2
#define ML99_charEq_IMPL(x, y) v(ML99_CHAR_EQ(x, y))

/// Whether `x` is one of `a` to `z`.
#define ML99_isLowercase(x)      ML99_call(ML99_isLowercase, x)
#define ML99_isLowercase_ARITY   1
#define ML99_isLowercase_IMPL(x) v(ML99_IS_LOWERCASE(x))

/// Whether `x` is one of `A` to `Z`.
#define ML99_isUppercase(x)      ML99_call(ML99_isUppercase, x)
#define ML99_isUppercase_ARITY   1
#define ML99_isUppercase_IMPL(x) v(ML99_IS_UPPERCASE(x))

/// Whether `x` is one of `0` to `9`.
#define ML99_isDigit(x)      ML99_call(ML99_isDigit, x)
#define ML99_isDigit_ARITY   1
#define ML99_isDigit_IMPL(x) v(ML99_IS_DIGIT(x))

/// Whether `x` is one letter, digit or underscore.
#define ML99_isChar(x)      ML99_call(ML99_isChar, x)
#define ML99_isChar_ARITY   1
#define ML99_isChar_IMPL(x) v(ML99_IS_CHAR(x))

/// The character constant for one letter, digit or underscore.
///
///     ML99_charLit(v(q)) => 'q'
#define ML99_charLit(x)      ML99_call(ML99_charLit, x)
#define ML99_charLit_ARITY   1
#define ML99_charLit_IMPL(x) v(ML99_CHAR_LIT(x))

/// The small letters, separated by commas.
#define ML99_LOWERCASE_CHARS(...) a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z

/// The capital letters, separated by commas.
#define ML99_UPPERCASE_CHARS(...) A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z

/// The digits, separated by commas.
#define ML99_DIGITS(...) 0, 1, 2, 3, 4, 5, 6, 7, 8, 9

/// `ML99_detectIdent` as a plain macro.
#define ML99_DETECT_IDENT(prefix, name) ML99_PRIV_STARTS_WITH_PAREN(ML99_PRIV_PASTE(prefix, name))

/// `ML99_identEq` as a plain macro.
#define ML99_IDENT_EQ(prefix, x, y)      ML99_PRIV_STARTS_WITH_PAREN(ML99_PRIV_PAIR_NAME(prefix, x, y))
#define ML99_PRIV_PAIR_NAME(prefix, x, y) prefix##x##_##y

/// `ML99_charEq` as a plain macro.
#define ML99_CHAR_EQ(x, y) __primitive__

/// `ML99_isLowercase` as a plain macro.
#define ML99_IS_LOWERCASE(x) __primitive__

/// `ML99_isUppercase` as a plain macro.
#define ML99_IS_UPPERCASE(x) __primitive__

/// `ML99_isDigit` as a plain macro.
#define ML99_IS_DIGIT(x) __primitive__

/// `ML99_isChar` as a plain macro.
#define ML99_IS_CHAR(x) __primitive__

/// `ML99_charLit` as a plain macro.
#define ML99_CHAR_LIT(x) __primitive__

/// A prefix for `ML99_detectIdent` that knows `_`.
#define ML99_UNDERSCORE_DETECTOR ML99_PRIV_UNDERSCORE_
#define ML99_PRIV_UNDERSCORE__   ()

/// A prefix for `ML99_identEq` that knows the 44 keywords of C11.
#define ML99_C_KEYWORD_DETECTOR ML99_PRIV_KEYWORD_
#define ML99_PRIV_KEYWORD_auto_auto ()
#define ML99_PRIV_KEYWORD_break_break ()
#define ML99_PRIV_KEYWORD_case_case ()
#define ML99_PRIV_KEYWORD_char_char ()
#define ML99_PRIV_KEYWORD_const_const ()
#define ML99_PRIV_KEYWORD_continue_continue ()
#define ML99_PRIV_KEYWORD_default_default ()
#define ML99_PRIV_KEYWORD_do_do ()
#define ML99_PRIV_KEYWORD_double_double ()
#define ML99_PRIV_KEYWORD_else_else ()
#define ML99_PRIV_KEYWORD_enum_enum ()
#define ML99_PRIV_KEYWORD_extern_extern ()
#define ML99_PRIV_KEYWORD_float_float ()
#define ML99_PRIV_KEYWORD_for_for ()
#define ML99_PRIV_KEYWORD_goto_goto ()
#define ML99_PRIV_KEYWORD_if_if ()
#define ML99_PRIV_KEYWORD_inline_inline ()
#define ML99_PRIV_KEYWORD_int_int ()
#define ML99_PRIV_KEYWORD_long_long ()
#define ML99_PRIV_KEYWORD_register_register ()
#define ML99_PRIV_KEYWORD_restrict_restrict ()
#define ML99_PRIV_KEYWORD_return_return ()
#define ML99_PRIV_KEYWORD_short_short ()
#define ML99_PRIV_KEYWORD_signed_signed ()
#define ML99_PRIV_KEYWORD_sizeof_sizeof ()
#define ML99_PRIV_KEYWORD_static_static ()
#define ML99_PRIV_KEYWORD_struct_struct ()
#define ML99_PRIV_KEYWORD_switch_switch ()
#define ML99_PRIV_KEYWORD_typedef_typedef ()
#define ML99_PRIV_KEYWORD_union_union ()
#define ML99_PRIV_KEYWORD_unsigned_unsigned ()
#define ML99_PRIV_KEYWORD_void_void ()
#define ML99_PRIV_KEYWORD_volatile_volatile ()
#define ML99_PRIV_KEYWORD_while_while ()
#define ML99_PRIV_KEYWORD__Alignas__Alignas ()
#define ML99_PRIV_KEYWORD__Alignof__Alignof ()
#define ML99_PRIV_KEYWORD__Atomic__Atomic ()
#define ML99_PRIV_KEYWORD__Bool__Bool ()
#define ML99_PRIV_KEYWORD__Complex__Complex ()
#define ML99_PRIV_KEYWORD__Generic__Generic ()
#define ML99_PRIV_KEYWORD__Imaginary__Imaginary ()
#define ML99_PRIV_KEYWORD__Noreturn__Noreturn ()
#define ML99_PRIV_KEYWORD__Static_assert__Static_assert ()
#define ML99_PRIV_KEYWORD__Thread_local__Thread_local ()

/// A prefix for `ML99_identEq` that knows `a` to `z`.
#define ML99_LOWERCASE_DETECTOR ML99_PRIV_SMALL_
#define ML99_PRIV_SMALL_a_a ()
#define ML99_PRIV_SMALL_b_b ()
#define ML99_PRIV_SMALL_c_c ()
#define ML99_PRIV_SMALL_d_d ()
#define ML99_PRIV_SMALL_e_e ()
#define ML99_PRIV_SMALL_f_f ()
#define ML99_PRIV_SMALL_g_g ()
#define ML99_PRIV_SMALL_h_h ()
#define ML99_PRIV_SMALL_i_i ()
#define ML99_PRIV_SMALL_j_j ()
#define ML99_PRIV_SMALL_k_k ()
#define ML99_PRIV_SMALL_l_l ()
#define ML99_PRIV_SMALL_m_m ()
#define ML99_PRIV_SMALL_n_n ()
#define ML99_PRIV_SMALL_o_o ()
#define ML99_PRIV_SMALL_p_p ()
#define ML99_PRIV_SMALL_q_q ()
#define ML99_PRIV_SMALL_r_r ()
#define ML99_PRIV_SMALL_s_s ()
#define ML99_PRIV_SMALL_t_t ()
#define ML99_PRIV_SMALL_u_u ()
#define ML99_PRIV_SMALL_v_v ()
#define ML99_PRIV_SMALL_w_w ()
#define ML99_PRIV_SMALL_x_x ()
#define ML99_PRIV_SMALL_y_y ()
#define ML99_PRIV_SMALL_z_z ()

/// A prefix for `ML99_identEq` that knows `A` to `Z`.
#define ML99_UPPERCASE_DETECTOR ML99_PRIV_CAPITAL_
#define ML99_PRIV_CAPITAL_A_A ()
#define ML99_PRIV_CAPITAL_B_B ()
#define ML99_PRIV_CAPITAL_C_C ()
#define ML99_PRIV_CAPITAL_D_D ()
#define ML99_PRIV_CAPITAL_E_E ()
#define ML99_PRIV_CAPITAL_F_F ()
#define ML99_PRIV_CAPITAL_G_G ()
#define ML99_PRIV_CAPITAL_H_H ()
#define ML99_PRIV_CAPITAL_I_I ()
#define ML99_PRIV_CAPITAL_J_J ()
#define ML99_PRIV_CAPITAL_K_K ()
#define ML99_PRIV_CAPITAL_L_L ()
#define ML99_PRIV_CAPITAL_M_M ()
#define ML99_PRIV_CAPITAL_N_N ()
#define ML99_PRIV_CAPITAL_O_O ()
#define ML99_PRIV_CAPITAL_P_P ()
#define ML99_PRIV_CAPITAL_Q_Q ()
#define ML99_PRIV_CAPITAL_R_R ()
#define ML99_PRIV_CAPITAL_S_S ()
#define ML99_PRIV_CAPITAL_T_T ()
#define ML99_PRIV_CAPITAL_U_U ()
#define ML99_PRIV_CAPITAL_V_V ()
#define ML99_PRIV_CAPITAL_W_W ()
#define ML99_PRIV_CAPITAL_X_X ()
#define ML99_PRIV_CAPITAL_Y_Y ()
#define ML99_PRIV_CAPITAL_Z_Z ()

/// A prefix for `ML99_identEq` that knows `0` to `9`.
#define ML99_DIGIT_DETECTOR ML99_PRIV_DIGIT_
#define ML99_PRIV_DIGIT_0_0 ()
#define ML99_PRIV_DIGIT_1_1 ()
#define ML99_PRIV_DIGIT_2_2 ()
#define ML99_PRIV_DIGIT_3_3 ()
#define ML99_PRIV_DIGIT_4_4 ()
#define ML99_PRIV_DIGIT_5_5 ()
#define ML99_PRIV_DIGIT_6_6 ()
#define ML99_PRIV_DIGIT_7_7 ()
#define ML99_PRIV_DIGIT_8_8 ()
#define ML99_PRIV_DIGIT_9_9 ()
