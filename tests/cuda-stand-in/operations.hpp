// The arithmetic of PTX, as NVIDIA's manual of the instruction set defines it, for the instructions that ILGPU gives our kernels.
// Floating-point operations are here only with an explicit rounding, so PTX that an assembler might fuse or approximate is refused.
// So are the comparisons that ILGPU writes by itself, which it gets wrong for NaN.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

namespace standin {

// The bits of a register of any width.
using Word = std::uint64_t;
using Formula = Word (*)(Word, Word, Word);

struct Operation {
  Formula formula;
  // In bits: the result's, then each operand's. A predicate has 1.
  std::vector<int> widths;
};

template <class T> constexpr int widthOf = std::is_same_v<T, bool> ? 1 : 8 * sizeof(T);

template <class T> using BitsOf = std::conditional_t<sizeof(T) == 8, std::uint64_t, std::uint32_t>;

template <class T> T valueOf(Word word) {
  if constexpr (std::is_same_v<T, bool>) {
    return word != 0;
  } else {
    return std::bit_cast<T>(static_cast<BitsOf<T>>(word));
  }
}

template <class T> Word wordOf(T value) {
  if constexpr (std::is_same_v<T, bool>) {
    return value ? 1 : 0;
  } else {
    return std::bit_cast<BitsOf<T>>(value);
  }
}

// By their full names, such as "add.rn.f32".
class Operations {
public:
  Operations() {
    addReal<float>(".f32");
    addReal<double>(".f64");
    addInteger<std::int32_t>(".s32");
    addInteger<std::uint32_t>(".u32");
    addInteger<std::int64_t>(".s64");
    addInteger<std::uint64_t>(".u64");
    addBits<std::uint32_t>(".b32");
    addBits<std::uint64_t>(".b64");
    addOthers();
  }

  [[nodiscard]] const Operation *find(const std::string &name) const {
    const auto found = table.find(name);
    return found == table.end() ? nullptr : &found->second;
  }

private:
  std::map<std::string, Operation> table;

  template <class A, class F> void unary(const std::string &name, F /*function*/) {
    const Formula formula = [](Word a, Word, Word) { return wordOf(F{}(valueOf<A>(a))); };
    add(name, formula, {widthOf<std::invoke_result_t<F, A>>, widthOf<A>});
  }

  template <class A, class B = A, class F> void binary(const std::string &name, F /*function*/) {
    const Formula formula = [](Word a, Word b, Word) { return wordOf(F{}(valueOf<A>(a), valueOf<B>(b))); };
    add(name, formula, {widthOf<std::invoke_result_t<F, A, B>>, widthOf<A>, widthOf<B>});
  }

  template <class A, class C = A, class F> void ternary(const std::string &name, F /*function*/) {
    const Formula formula = [](Word a, Word b, Word c) { return wordOf(F{}(valueOf<A>(a), valueOf<A>(b), valueOf<C>(c))); };
    add(name, formula, {widthOf<std::invoke_result_t<F, A, A, C>>, widthOf<A>, widthOf<A>, widthOf<C>});
  }

  [[gnu::noinline]] void add(const std::string &name, Formula formula, std::initializer_list<int> widths) {
    table[name] = {formula, widths};
  }

  template <class T> void addReal(const std::string &type) {
    unary<T>("mov" + type, [](T a) { return a; });
    binary<T>("add.rn" + type, std::plus<T>());
    binary<T>("sub.rn" + type, std::minus<T>());
    binary<T>("mul.rn" + type, std::multiplies<T>());
    binary<T>("div.rn" + type, std::divides<T>());
    ternary<T>("fma.rn" + type, [](T a, T b, T c) { return std::fma(a, b, c); });
    unary<T>("sqrt.rn" + type, [](T a) { return std::sqrt(a); });
    unary<T>("cvt.rmi" + type + type, [](T a) { return std::floor(a); });
    unary<std::int32_t>("cvt.rn" + type + ".s32", [](std::int32_t a) { return static_cast<T>(a); });
    unary<T>("cvt.rzi.s32" + type, [](T a) {
      using Limits = std::numeric_limits<std::int32_t>;
      return std::isnan(a) ? 0 : static_cast<std::int32_t>(std::clamp<double>(a, Limits::min(), Limits::max()));
    });
    binary<T>("setp.lt" + type, std::less<T>());
    ternary<T, bool>("selp" + type, [](T a, T b, bool first) { return first ? a : b; });
  }

  // Sums and products wrap round, which in C++ only unsigned numbers do.
  template <class T> void addInteger(const std::string &type) {
    using U = std::make_unsigned_t<T>;
    binary<U>("add" + type, std::plus<U>());
    binary<U>("sub" + type, std::minus<U>());
    binary<U>("mul.lo" + type, std::multiplies<U>());
    ternary<U>("mad.lo" + type, [](U a, U b, U c) { return a * b + c; });
    binary<T>("div" + type, std::divides<T>());
    binary<T>("rem" + type, std::modulus<T>());
    binary<T>("min" + type, [](T a, T b) { return a < b ? a : b; });
    binary<T>("max" + type, [](T a, T b) { return a < b ? b : a; });
    binary<T, std::uint32_t>("shr" + type, [](T a, std::uint32_t bits) {
      const T beyond = std::is_signed_v<T> ? a >> (widthOf<T> - 1) : 0;
      return bits < widthOf<T> ? a >> bits : beyond;
    });
    constexpr bool isSigned = std::is_signed_v<T>;
    binary<T>("setp.eq" + type, std::equal_to<T>());
    binary<T>("setp.ne" + type, std::not_equal_to<T>());
    binary<T>((isSigned ? "setp.lt" : "setp.lo") + type, std::less<T>());
    binary<T>((isSigned ? "setp.le" : "setp.ls") + type, std::less_equal<T>());
    binary<T>((isSigned ? "setp.gt" : "setp.hi") + type, std::greater<T>());
    binary<T>((isSigned ? "setp.ge" : "setp.hs") + type, std::greater_equal<T>());
  }

  template <class T> void addBits(const std::string &type) {
    unary<T>("mov" + type, [](T a) { return a; });
    binary<T>("and" + type, std::bit_and<T>());
    binary<T>("or" + type, std::bit_or<T>());
    binary<T>("xor" + type, std::bit_xor<T>());
    binary<T, std::uint32_t>("shl" + type, [](T a, std::uint32_t bits) { return bits < widthOf<T> ? a << bits : 0; });
    ternary<T, bool>("selp" + type, [](T a, T b, bool first) { return first ? a : b; });
  }

  void addOthers() {
    using std::int32_t, std::uint32_t;
    binary<uint32_t>("mul.wide.u32", [](Word a, Word b) { return a * b; });
    binary<uint32_t>("mul.hi.u32", [](Word a, Word b) { return static_cast<uint32_t>(a * b >> 32U); });
    unary<float>("cvt.f64.f32", [](float a) { return static_cast<double>(a); });
    unary<Word>("cvt.s32.s64", [](Word a) { return static_cast<uint32_t>(a); });
    ternary<int32_t, bool>("setp.ge.or.s32", [](int32_t a, int32_t b, bool already) { return a >= b || already; });
    unary<bool>("mov.pred", [](bool a) { return a; });
    unary<bool>("not.pred", std::logical_not<>());
    binary<bool>("and.pred", std::logical_and<>());
    binary<bool>("or.pred", std::logical_or<>());
  }
};

} // namespace standin
