// These use the engine's own Run, since the public interface does not show formulas and stacks.
#include "engine/compiled/internals.hpp"
#include "engine/compiled/match_state.hpp"
#include "engine/run/run.hpp"
#include "tests/soak/drivers.hpp"
#include "transducers/core/observer.hpp"
#include "transducers/core/step.hpp"
#include "transducers/network/network.hpp"

namespace xsift::soak {
namespace {

class StackGauge final : public transducers::Observer {
 public:
  [[nodiscard]] std::uint64_t entries() const {
    std::uint64_t sum = 0;
    for (const transducers::StepTransducer* step : steps_) sum += step->stack().size();
    return sum;
  }

 private:
  void network_built(const transducers::SharedState& /*circuit*/,
                     std::span<const std::unique_ptr<transducers::Transducer>> all) override {
    for (const auto& one : all) {
      if (const auto* step = dynamic_cast<const transducers::StepTransducer*>(one.get()))
        steps_.push_back(step);
    }
  }
  void activation_sent(compiler::Id, compiler::Id, transducers::Activation) override {}
  void variable_made(std::uint32_t, std::uint32_t) override {}
  void formula_determined(std::uint32_t, bool) override {}
  void formula_freed(std::uint32_t) override {}
  void candidate_added(std::uint32_t, const runtime::Candidate&, std::uint32_t) override {}
  void candidate_left(std::uint32_t, bool) override {}
  void value_released(std::string_view) override {}

  std::vector<const transducers::StepTransducer*> steps_;
};

void drive_backend(Trial& trial, Backend backend) {
  Options options = trial.options();
  options.backend = backend;
  const Query query = Query::compile(trial.queries(), options);
  StackGauge stacks;
  engine::Run::Start observed;
  if (backend == Backend::network)
    observed = [&](runtime::Results& out) { return transducers::make_network(out.plan(), out, &stacks); };
  engine::Run run(query, {.details = true, .notice = options.notice}, observed);
  trial.gauge_with([&](Sample& sample) {
    sample.formulas = run.results().formulas().size();
    sample.stack_entries = stacks.entries();
  });

  Input input = trial.input();
  const std::unique_ptr<input::Source> source = detail::Access::take_source(input);
  detail::MatchState state;
  while (!run.done()) {
    run.step(*source);
    while (state.advance(run.results()))
      trial.receive(state.match().query(), state.match().xml(), state.match().offset());
  }
}

}  // namespace

void drive_network(Trial& trial) { drive_backend(trial, Backend::network); }
void drive_hlqt(Trial& trial) { drive_backend(trial, Backend::hlqt); }

}  // namespace xsift::soak
