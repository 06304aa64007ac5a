// The sink of a Printer: results as XML, text or JSON, or their counts.
#pragma once

#include <memory>
#include <string>

#include "engine/run/sink.hpp"
#include "output/result_writer.hpp"
#include "xsift/printer.hpp"

namespace xsift::engine {

class PrintSink : public Sink {
 public:
  // All three must outlast it.
  PrintSink(const Query& query, const PrintOptions& options, Outlet& outlet);

  [[nodiscard]] runtime::RunSettings needs() const override;
  void start_input(const std::string& name) override;
  void take(runtime::Results& results) override;
  void end_input(std::span<const std::uint64_t> counts) override;
  void abandon_input() override;
  std::unique_ptr<Sink> fork(Outlet& outlet) override;
  [[nodiscard]] bool may_merge(const Sink& fork) const override;
  void merge(Sink& fork) override;

  // These go before and after all inputs.
  void write_start();
  void write_end(std::span<const std::uint64_t> totals);

 private:
  void write_counts(std::span<const std::uint64_t> counts);
  void tell_of_mixed_content();

  const Query& query_;
  const PrintOptions& options_;
  Outlet& outlet_;
  output::ResultWriter writer_;
  PrintSink* origin_ = nullptr;  // of a fork
  bool told_of_mixed_ = false;
  bool found_ = false;  // in the current input
};

}  // namespace xsift::engine
