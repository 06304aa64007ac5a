// Threads change nothing in a table or a path summary.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "engine/compiled/internals.hpp"
#include "records/summary_sink.hpp"
#include "records/table_sink.hpp"
#include "tests/support/thread_trials.hpp"

namespace xsift::trials {
namespace {

struct TableTrial {
  std::string rows;
  std::vector<Column> columns{};
  Options options{};
  TableOptions table{};
  std::uint64_t chunk_size = 200;
};

Outcome table_of(const TableTrial& trial, unsigned threads, const Inputs& inputs) {
  Outcome outcome;
  const records::TablePlan plan(trial.rows, trial.columns, outcome.listening(trial.options, threads),
                                trial.table);
  records::TableDestination destination(plan, outcome.writer());
  records::RecordSpool spool(plan.max_buffer);
  engine::Outlet outlet(plan.query, [&](std::string_view bytes) {
    records::holds_all_rows(plan) ? spool.append(bytes) : destination.write(bytes);
  });
  Counting<records::TableSink> sink(outcome, plan, spool, outlet);
  engine::Driver driver(plan.query, sink, outlet, {.chunk_size = trial.chunk_size});
  sink.write_header();
  inputs.give(driver, outcome);
  sink.finish(destination, true);
  driver.give_hints();
  outcome.transcript += sink.found() ? "found" : "not found";
  return outcome;
}

Outcome same_table(const TableTrial& trial, const Inputs& inputs, unsigned threads = 2) {
  Outcome parallel = table_of(trial, threads, inputs);
  EXPECT_EQ(parallel.transcript, table_of(trial, 1, inputs).transcript)
      << trial.rows << " in chunks of " << trial.chunk_size << " on " << inputs.document.substr(0, 20000);
  return parallel;
}

Outcome paths_of(const Options& options, std::uint64_t chunk_size, unsigned threads, const Inputs& inputs) {
  Outcome outcome;
  const Query query = engine::without_queries(outcome.listening(options, threads));
  engine::Outlet outlet(query, nullptr);
  Counting<records::SummarySink> sink(outcome, options);
  engine::Driver driver(query, sink, outlet, {.chunk_size = chunk_size});
  inputs.give(driver, outcome);
  for (std::size_t path = 1; path < sink.tree().size(); ++path) {
    const records::PathFacts& facts = sink.facts(path);
    outcome.transcript +=
        sink.tree().text(path) + ' ' + std::to_string(facts.count) + ' ' + facts.sample + '\n';
  }
  return outcome;
}

Outcome same_paths(const Options& options, std::uint64_t chunk_size, const Inputs& inputs,
                   unsigned threads = 2) {
  Outcome parallel = paths_of(options, chunk_size, threads, inputs);
  EXPECT_EQ(parallel.transcript, paths_of(options, chunk_size, 1, inputs).transcript)
      << "in chunks of " << chunk_size << " on " << inputs.document.substr(0, 20000);
  return parallel;
}

TEST(Threads, ChangeNoTableOfRandomDocuments) {
  std::uint64_t merges = 0;
  for (unsigned seed = 0; seed < kSeeds / 3 && !HasFailure(); ++seed) {
    Documents random(seed);
    TableTrial trial{.rows = random.pick({"//i", "/r/*/i[b]", "//a", "//@k", "//I"}),
                     .options = {.recover = seed % 4 == 1},
                     .table = {.format = seed % 3 == 0 ? TableFormat::jsonl : TableFormat::csv},
                     .chunk_size = 20 + random.below(400)};
    for (std::size_t count = 1 + random.below(3); count > 0; --count) {
      trial.columns.push_back(
          {std::to_string(count),
           random.pick({"@k", "a", "count(b)", "../@k", ".", "sum(b)", "concat('=', b)", "(.//a)[2]"})});
    }
    const std::string document = random.any(seed);
    merges += same_table(trial, {document}, seed % 10 == 0 ? 16 : 2 + seed % 3).merges;
  }
  EXPECT_GT(merges, kSeeds / 2);
}

TEST(Threads, ChangeNoColumnsOrTypesThatAllRowsDecide) {
  std::uint64_t merges = 0;
  for (unsigned seed = 0; seed < kSeeds / 5 && !HasFailure(); ++seed) {
    Documents random(seed);
    const TableTrial trial{
        .rows = random.pick({"//i", "/r/*/i[b]", "//a"}),
        .table = {.format = TableFormat::jsonl, .typed = seed % 2 == 0, .sample = kAllRows},
        .chunk_size = 20 + random.below(400)};
    merges += same_table(trial, {random.any(seed)}, 2 + seed % 3).merges;
  }
  EXPECT_GT(merges, kSeeds / 4);
}

TEST(Threads, TellOfEachLateFieldOnceAndInItsPlace) {
  std::string document = "<r>" + plain_records(1100);
  for (int i = 0; i < 60; ++i)
    document +=
        "<i><f" + std::to_string(i / 2) + ">=1</f" + std::to_string(i / 2) + "></i>" + plain_records(40);
  const Outcome outcome = same_table({.rows = "//i", .chunk_size = 900}, {document + "</r>"});
  EXPECT_THAT(outcome.transcript, ::testing::HasSubstr("the field 'f19'"));
  EXPECT_GT(outcome.merges, 10U);
}

// Elements in mixed content want no column, so they bring ever new paths without any notice.
TEST(Threads, NameALateFieldAfterManyPathsWithoutAColumn) {
  std::string document = "<r>" + plain_records(1100);
  for (int i = 0; i < 1100; ++i) document += "<i><a>x<m" + std::to_string(i) + "/></a></i>";
  const Outcome outcome = same_table({.rows = "//i", .chunk_size = 900},
                                     {document + "<i><z>1</z></i>" + plain_records(200) + "</r>"});
  EXPECT_THAT(outcome.transcript, ::testing::HasSubstr("the field 'z'"));
  EXPECT_GT(outcome.merges, 10U);
}

TEST(Threads, ChangeNoSummaryOfRandomDocuments) {
  std::uint64_t merges = 0;
  for (unsigned seed = 0; seed < kSeeds / 3 && !HasFailure(); ++seed) {
    Documents random(seed);
    const Options options{.strict = seed % 4 == 0, .recover = seed % 4 == 1};
    const std::string document = random.any(seed);
    merges += same_paths(options, 20 + random.below(400), {document}, seed % 10 == 0 ? 16 : 2).merges;
  }
  EXPECT_GT(merges, kSeeds / 2);
}

TEST(Threads, MakeTablesAndSummariesOfManyFiles) {
  const Files files(mixed_documents());
  const std::uint64_t merges =
      same_table({.rows = "//i", .chunk_size = 40000}, files.inputs, 3).merges +
      same_table({.rows = "//i", .columns = {{"k", "@k"}}, .chunk_size = 40000}, files.inputs, 3).merges;
  EXPECT_GT(merges, 10U);
  EXPECT_GT(same_paths({.recover = true}, 40000, files.inputs, 3).merges, 10U);
}

}  // namespace
}  // namespace xsift::trials
