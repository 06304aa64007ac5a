// Takes inputs, one after another, through a query and into a sink.
//
// Each input is a run of its own. What spans the inputs is kept here, once for every kind of sink: the totals
// and limits, the hints, the rule for flushing, and the use of threads.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/parallel/file_prefetch.hpp"
#include "engine/parallel/leader.hpp"
#include "engine/run/run.hpp"
#include "engine/run/sink.hpp"
#include "runtime/results/name_hints.hpp"
#include "xsift/printer.hpp"

namespace xsift::engine {

// The first three are as in PrintOptions.
struct DriverOptions {
  bool quiet = false;
  std::optional<std::uint64_t> max_count{};
  std::function<void(const Progress&)> progress{};
  std::uint64_t chunk_size = std::uint64_t{4} << 20U;
  // Names are noted even once there are results, for hints about a table's inputs and columns.
  bool hints_at_rows = false;
};

class Driver final : Leader {
 public:
  // The sink and the outlet must outlast it.
  Driver(const Query& query, Sink& sink, Outlet& outlet, DriverOptions options);

  // All that was found is written before these return or throw.
  void read(Input input);
  void read_file(const std::filesystem::path& path);
  // Names the files that read_file() will be given, in order.
  void read_ahead(std::vector<std::filesystem::path> paths);
  // Tells of near misses, once, if every input was read whole and gave nothing. With `hints_at_rows`, also of
  // those in the inputs that gave nothing while others did.
  void give_hints();

  // Whether the limits have made further inputs needless.
  [[nodiscard]] bool done() const;
  // Whether the reading of an input has ended in an error.
  [[nodiscard]] bool failed() const { return failed_; }
  [[nodiscard]] const RunTotals& totals() const { return totals_; }
  [[nodiscard]] const runtime::NameHints& name_hints() const { return name_hints_; }
  [[nodiscard]] Statistics statistics() const;

 private:
  std::unique_ptr<SpeculativeRun> speculate(const std::string& name) override;
  Run& run() override { return *run_; }
  void read_to(std::uint64_t offset) override;
  void accept(SpeculativeRun& chunk) override;

  void note_failure(const std::function<void()>& work);
  void evaluate(const std::string& name, const std::function<void()>& read);
  void read_member(InputMembers& members);
  [[nodiscard]] bool is_mended() const;
  void read_rest(input::Source& source);
  void accept_file(const std::string& name, SpeculativeRun& file);
  void end_input(const std::string& name, const RunTotals& totals);
  void note_rowless_input(const std::string& name);
  [[nodiscard]] bool is_within_limits(const SpeculativeRun& file) const;
  [[nodiscard]] InputMembers::Watch watch();
  void flush_if_overdue();

  Query query_;
  Sink& sink_;
  Outlet& outlet_;
  DriverOptions options_;
  runtime::NameHints name_hints_;
  std::vector<std::string> rowless_hints_;  // of the first few such inputs
  std::uint64_t rowless_inputs_ = 0;
  RunTotals totals_;
  bool failed_ = false;
  bool hinted_ = false;

  // Of the input being read.
  runtime::NameHints input_hints_ = name_hints_;
  std::unique_ptr<Run> run_;
  InputMembers* members_ = nullptr;
  std::uint64_t waiting_since_ = 0;  // the offset at which the output buffer was last empty

  std::optional<FilePrefetch> prefetch_;
};

}  // namespace xsift::engine
