#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <map>
#include <random>
#include <utility>

#include "runtime/formulas/formulas.hpp"
#include "runtime/results/byte_store.hpp"
#include "runtime/values/number.hpp"

namespace xsift::runtime {
namespace {

Formula held_variable(Formulas& formulas) {
  const Formula variable = formulas.variable();
  formulas.hold(variable);
  formulas.hold_open(variable);
  return variable;
}

TEST(Formulas, VariableTurnsFalseWhenItsLastWriterLetsGo) {
  Formulas formulas;
  const Formula variable = held_variable(formulas);
  const Formula negated = formulas.negation(variable);
  formulas.hold(negated);
  formulas.end_message();
  EXPECT_EQ(formulas.truth(negated), Truth::unknown);
  formulas.drop_open(variable);
  EXPECT_EQ(formulas.truth(negated), Truth::yes);
  formulas.drop(negated);
  formulas.drop(variable);
  EXPECT_EQ(formulas.size(), 0U);
}

TEST(Formulas, ChainOfVariablesStaysShortAndStillCarriesItsWitness) {
  Formulas formulas;
  const Formula first = held_variable(formulas);
  Formula last = first;
  for (int i = 0; i < 50000; ++i) {
    const Formula next = formulas.variable();
    formulas.hold_open(next);
    formulas.witness(last, next);
    formulas.drop_open(std::exchange(last, next));
    formulas.end_message();
    ASSERT_LT(formulas.size(), 5000U);
  }
  EXPECT_EQ(formulas.truth(first), Truth::unknown);
  formulas.witness(last, kTrue);
  EXPECT_EQ(formulas.truth(first), Truth::yes);
}

// Enough gates that the DAG is tidied several times while they are being made.
TEST(Formulas, RandomGatesKeepTheirMeaningThroughTidying) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    std::mt19937 random(seed);
    Formulas formulas;
    std::vector<std::pair<Formula, bool>> made;
    constexpr std::size_t kVariables = 12;
    made.reserve(kVariables);
    for (std::size_t i = 0; i < kVariables; ++i)
      made.emplace_back(held_variable(formulas), random() % 2 == 0);
    for (int i = 0; i < 15000; ++i) {
      const auto [a, a_value] = made[random() % made.size()];
      const auto [b, b_value] = made[random() % made.size()];
      const std::array<std::pair<Formula, bool>, 3> gates{{{formulas.both(a, b), a_value && b_value},
                                                           {formulas.either(a, b), a_value || b_value},
                                                           {formulas.negation(a), !a_value}}};
      made.push_back(gates[random() % 3]);
      formulas.hold(made.back().first);
      formulas.end_message();
    }
    for (std::size_t i = 0; i < kVariables; ++i) {
      if (made[i].second) formulas.witness(made[i].first, kTrue);
      formulas.drop_open(made[i].first);
    }
    for (const auto& [formula, value] : made) {
      ASSERT_EQ(formulas.truth(formula), value ? Truth::yes : Truth::no);
      formulas.drop(formula);
    }
    EXPECT_EQ(formulas.size(), 0U);
  }
}

TEST(ByteStore, RangesKeepTheirBytesWhileOthersComeAndGo) {
  std::mt19937 random(1);
  Budget budget(UINT64_MAX, [] {});
  ByteStore store(budget);
  std::map<ByteStore::Range, std::pair<std::string, bool>> ranges;  // the bytes, and whether it is open
  for (int i = 0; i < 20000; ++i) {
    if (ranges.size() < 8) ranges[store.open()] = {"", true};
    const std::string bytes(random() % 300, static_cast<char>('a' + i % 26));
    store.append(bytes);
    for (auto& [range, state] : ranges) state.first += state.second ? bytes : "";
    const auto chosen = std::next(ranges.begin(), static_cast<int>(random() % ranges.size()));
    ASSERT_EQ(store.view(chosen->first), chosen->second.first);
    if (random() % 3 == 0) {
      store.free(chosen->first);
      ranges.erase(chosen);
    } else if (std::exchange(chosen->second.second, false)) {
      store.close(chosen->first);
    }
  }
  EXPECT_LT(budget.peak(), 200000U);
}

TEST(Number, IsWrittenWithTheFewestDigitsAndNoExponent) {
  EXPECT_EQ(format_number(0.1 + 0.2), "0.30000000000000004");
  EXPECT_EQ(format_number(1e23), "100000000000000000000000");
  EXPECT_EQ(format_number(-1.5e-7), "-0.00000015");
  EXPECT_EQ(format_number(-0.0), "0");
  EXPECT_EQ(format_number(120), "120");
}

TEST(Number, ReadsBackWhatIsWritten) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 5000; ++i) {
    const double number =
        i % 2 == 0 ? std::bit_cast<double>(random()) : static_cast<double>(random() % 100000) / 100;
    if (std::isfinite(number)) {
      ASSERT_EQ(parse_number(format_number(number), true), number);
    }
  }
}

TEST(Number, IsRoundedByAllItsDigitsHoweverMany) {
  const std::string halfway = "9007199254740993.";
  EXPECT_EQ(parse_number(halfway + std::string(2000, '0'), true), 9007199254740992.0);
  EXPECT_EQ(parse_number(halfway + std::string(2000, '0') + "1", true), 9007199254740994.0);
  EXPECT_EQ(parse_number(std::string(2000, '9'), true), INFINITY);
  EXPECT_EQ(parse_number("1" + std::string(2000, '0') + "e-2000", false), 1.0);
  EXPECT_EQ(parse_number("1e-99999999999999999999", false), 0.0);
}

TEST(Number, HasAnExponentOrPlusOnlyUnlessStrict) {
  for (const char* text : {"+7", "0.7E1", " 70e-1\n"}) {
    EXPECT_EQ(parse_number(text, false), 7) << text;
    EXPECT_TRUE(std::isnan(parse_number(text, true))) << text;
  }
  for (const char* text : {"", ".", "-", "1e", "1 2", "- 1", "1.2.3", "e5", "0x10", "Infinity"}) {
    EXPECT_TRUE(std::isnan(parse_number(text, false))) << text;
  }
}

}  // namespace
}  // namespace xsift::runtime
