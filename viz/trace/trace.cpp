#include "viz/trace/trace.hpp"

#include "viz/sanitize.hpp"

namespace xsift::viz {
namespace {

// A transducer's label with the number that `explain` gives it, since labels repeat.
std::string numbered(compiler::Id id, const compiler::Plan& plan) {
  return std::to_string(id + 1) + ":" + label_of(plan.transducers[id]);
}

std::string heading_of(const TraceStep& step) {
  switch (step.message) {
    case TraceStep::Message::start_input: return "start of input";
    case TraceStep::Message::end_input: return "end of input";
    case TraceStep::Message::text: return "text \"" + step.token + "\"";
    default: return step.token;
  }
}

template <typename Items, typename Text>
std::string listed(const Items& items, const Text& text_of) {
  std::string list;
  for (const auto& item : items) list.append(list.empty() ? "" : ", ").append(text_of(item));
  return list;
}

void add_line(std::string& lines, std::string_view line) {
  for (std::size_t end = line.find('\n'); end != std::string_view::npos; end = line.find('\n')) {
    lines += sanitized(line.substr(0, end)) + "\\n";
    line.remove_prefix(end + 1);
  }
  lines += sanitized(line) + '\n';
}

}  // namespace

std::string describe(const TraceStep::Event& event, const compiler::Plan& plan) {
  using What = TraceStep::Event::Kind;
  switch (event.kind) {
    case What::activation:
      return (event.at.empty() ? "" : "at " + event.at + ", ") + numbered(event.from, plan) + " → " +
             numbered(event.to, plan) + ": " + event.formula +
             (event.subject.empty() ? "" : " for " + event.subject);
    case What::variable:
      if (event.from == compiler::kNoId)
        return event.subject + " is made to stand for the later witnesses of a step";
      return numbered(event.from, plan) + " makes " + event.subject;
    case What::determination:
      return event.subject +
             (event.formula.empty() ? " is no longer needed" : " is determined: " + event.formula);
    case What::candidate:
      return "candidate " + event.subject +
             (event.formula == "true" ? " is created" : " is held under " + event.formula);
    case What::release: return "result " + event.subject + " is released";
    case What::drop: break;
  }
  return "candidate " + event.subject + " is dropped";
}

std::string describe(const TraceStep& step, std::uint64_t number, const compiler::Plan& plan) {
  std::string lines;
  add_line(lines, std::to_string(number) + ". " + heading_of(step) +
                      (step.line == 0 ? "" : "  (line " + std::to_string(step.line) + ")"));
  for (const TraceStep::Event& event : step.events) add_line(lines, "    " + describe(event, plan));
  for (const TraceStep::Stacks& stacks : step.stacks) {
    add_line(lines, "    | " + numbered(stacks.transducer, plan) + "  depths [" +
                        listed(stacks.depths, [](std::uint32_t depth) { return std::to_string(depth); }) +
                        "]  conditions [" +
                        listed(stacks.conditions, [](const std::string& condition) { return condition; }) +
                        "]");
  }
  if (!step.variables.empty()) {
    add_line(lines, "    | open: " + listed(step.variables, [](const TraceStep::Variable& variable) {
                      return variable.name + " = " + variable.meaning +
                             (variable.waits_for.empty() ? "" : " (true if " + variable.waits_for + ")");
                    }));
  }
  if (!step.candidates.empty()) {
    add_line(lines, "    | held: " + listed(step.candidates, [](const TraceStep::Candidate& candidate) {
                      return candidate.node + (candidate.formula == "true" ? " until its end or turn"
                                                                           : " under " + candidate.formula);
                    }));
  }
  return lines;
}

}  // namespace xsift::viz
