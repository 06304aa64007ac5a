// Watches the real network, and writes down what happens as the events and the state of a TraceStep.
#pragma once

#include <map>
#include <string>
#include <unordered_map>

#include "transducers/core/observer.hpp"
#include "viz/trace/trace.hpp"

namespace xsift::viz {

// Cuts a text to the length that a step shows.
std::string abridged(std::string_view text);

class Recorder final : public transducers::Observer {
 public:
  explicit Recorder(const compiler::Plan& plan) : plan_(plan) {}

  [[nodiscard]] bool has_events() const { return !events_.empty(); }
  // Fills in the events since the last call, and the state now.
  void complete(TraceStep& step);

 private:
  struct Named {
    std::uint64_t number;
    std::string meaning;
  };
  struct Held {
    std::uint32_t slot;
    std::string node;
  };

  void network_built(const transducers::SharedState& shared,
                     std::span<const std::unique_ptr<transducers::Transducer>> transducers) override;
  void activation_sent(compiler::Id from, compiler::Id to, transducers::Activation activation) override;
  void variable_made(std::uint32_t variable, std::uint32_t origin) override;
  void formula_determined(std::uint32_t formula, bool value) override;
  void formula_freed(std::uint32_t formula) override;
  void candidate_added(std::uint32_t slot, const runtime::Candidate& candidate,
                       std::uint32_t formula) override;
  void candidate_left(std::uint32_t slot, bool released) override;
  void value_released(std::string_view text) override;

  [[nodiscard]] std::string name_of(runtime::Formula variable) const;
  [[nodiscard]] std::string text_of(runtime::Formula formula) const;
  void append_formula(std::string& text, runtime::Formula formula, bool nested, int& allowance) const;
  void append_operands(std::string& text, runtime::Formula gate, bool nested, int& allowance) const;
  void add_stacks(TraceStep& step) const;

  const compiler::Plan& plan_;
  const transducers::SharedState* shared_ = nullptr;
  std::span<const std::unique_ptr<transducers::Transducer>> transducers_;
  std::vector<TraceStep::Event> events_;
  compiler::Id activated_ = compiler::kNoId;  // by the latest event

  std::uint64_t variables_made_ = 0;
  std::unordered_map<runtime::Formula, Named> names_;
  std::map<std::uint64_t, runtime::Formula> undetermined_;  // by number
  std::uint64_t candidates_made_ = 0;
  std::unordered_map<std::uint32_t, std::uint64_t> numbers_;  // by slot
  std::map<std::uint64_t, Held> held_;                        // by number
};

}  // namespace xsift::viz
