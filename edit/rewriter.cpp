#include <utility>

#include "base/moved_from.hpp"
#include "base/unicode.hpp"
#include "edit/editor/editor.hpp"
#include "edit/formatter.hpp"
#include "edit/rewriter_state.hpp"
#include "engine/compiled/internals.hpp"

namespace xsift {

Rewriter::Rewriter(std::unique_ptr<State> state) : state_(std::move(state)) {}
Rewriter::Rewriter(Rewriter&& other) noexcept = default;
Rewriter& Rewriter::operator=(Rewriter&& other) noexcept = default;
Rewriter::~Rewriter() = default;

Rewriter Rewriter::edit(const std::vector<Edit>& edits, const Options& options, Watch progress) {
  if (edits.empty()) throw Error("no edit was given");
  const auto plan = std::make_shared<const edit::EditPlan>(edits, options);
  std::vector<std::string> idle;
  idle.reserve(edits.size());
  for (const Edit& each : edits) {
    idle.push_back("'" + each.path +
                   (each.action == Edit::Action::keep ? "' left nothing to remove" : "' selected nothing") +
                   ", so that edit changed nothing");
    const bool is_relative = !each.path.empty() && (each.path[0] == '@' || is_unprefixed_name(each.path));
    if (is_relative) idle.back().append("; a path starts at the root, so try '//").append(each.path) += '\'';
  }
  const auto make_editor = [plan](edit::RewriteSink& sink, runtime::Results& results) {
    return std::make_unique<edit::Editor>(sink, results, *plan);
  };
  return Rewriter(
      std::make_unique<State>(plan->query, make_editor, std::move(idle), std::move(progress), true));
}

// How a gap is written depends on the line ends and the text before it, so one thread reads all.
Rewriter Rewriter::format(std::string_view step, const Options& options, Watch progress) {
  if (step.find_first_not_of(" \t") != std::string_view::npos)
    throw Error("an indentation is made of spaces and tabs");
  const auto make_formatter = [kept = std::string(step)](edit::RewriteSink& sink, runtime::Results& results) {
    return std::make_unique<edit::Formatter>(sink, results, kept);
  };
  return Rewriter(std::make_unique<State>(engine::without_queries(options), make_formatter,
                                          std::vector<std::string>(), std::move(progress), false));
}

void Rewriter::write(Input input, const Printer::Writer& writer) {
  alive(state_).writer = &writer;
  state_->driver.read(std::move(input));
}

void Rewriter::finish() {
  State& state = alive(state_);
  if (state.failed || state.driver.failed()) return;
  for (std::size_t index = 0; index < state.idle_notices.size(); ++index) {
    if (state.sink.counts[index] > 0) continue;
    state.outlet.notices.pass_on(state.idle_notices[index]);
    state.driver.give_hints();
  }
  state.idle_notices.clear();
}

Statistics Rewriter::statistics() const {
  Statistics statistics = alive(state_).driver.statistics();
  statistics.results = 0;
  for (const std::uint64_t count : state_->sink.counts) statistics.results += count;
  return statistics;
}

}  // namespace xsift
