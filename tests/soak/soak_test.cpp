// A short soak of each driver, and proof that each of the checks can fail.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/soak/drivers.hpp"

namespace xsift::soak {
namespace {

// Long enough for the table of names to fill and be swept in each half.
constexpr Settings kShort{.seed = 1, .bytes = 3'000'000, .time = std::chrono::hours(1), .ballast = 10};

class Soak : public testing::TestWithParam<std::size_t> {};

TEST_P(Soak, GivesEachResultInTimeAndStaysLevel) {
  const Driver& driver = drivers()[GetParam()];
  SCOPED_TRACE(driver.name);
  Trial trial(kShort, driver.shape, driver.probes(driver.shape));
  driver.drive(trial);
  EXPECT_NO_THROW(trial.finish());
  EXPECT_GE(trial.results(), trial.totals().records);
}

INSTANTIATE_TEST_SUITE_P(Each, Soak, testing::Range(std::size_t{0}, drivers().size()));

std::string failure_of(const std::string& query, std::function<void(const Record&, Answers&)> answer) {
  Settings settings = kShort;
  settings.bytes = 1'000'000;
  Trial trial(settings, Shape::one_root, {{query, std::move(answer)}});
  try {
    drive_network(trial);
    trial.finish();
  } catch (const Failure& failure) {
    return failure.what();
  }
  return "none";
}

TEST(SoakChecks, CatchAWrongLateOrMisplacedResultAndGrowth) {
  using testing::HasSubstr;
  const auto each_t = [](const Record& r, Answers& out) { out.push_back({r.t.xml, r.t.end, r.t.begin}); };
  EXPECT_THAT(failure_of("//x", each_t), testing::AnyOf(HasSubstr("and expected <t>"), HasSubstr("is late")));
  EXPECT_THAT(failure_of("//e[w]/t", each_t), HasSubstr("is late"));
  EXPECT_THAT(failure_of("//t",
                         [](const Record& r, Answers& out) {
                           out.push_back({r.t.xml, r.t.end, 1});
                         }),
              HasSubstr("got the offset"));
  EXPECT_THAT(failure_of("//t", [](const Record&, Answers&) {}), HasSubstr("expected nothing"));
  EXPECT_THAT(failure_of("/feed[never]/e", [](const Record&, Answers&) {}), HasSubstr("do not stay level"));
}

}  // namespace
}  // namespace xsift::soak
