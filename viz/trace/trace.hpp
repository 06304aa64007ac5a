// A run of the network as plain data: what each stream message made happen, and the state after it.
//
// Variables are named co1, co2, … in the order in which they are made. Formulas are written with ∧, ∨ and ¬.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "compiler/ir/plan.hpp"

namespace xsift::viz {

struct TraceStep {
  enum class Message : std::uint8_t {
    start_input,
    start_tag,
    end_tag,
    text,
    comment,
    instruction,
    end_input
  };

  struct Event {
    enum class Kind : std::uint8_t {
      activation,     // `from` sends `formula` to `to`; in a qualifier's branch, for the variable `subject`
      variable,       // `from`, if it is known, makes the variable `subject`
      determination,  // the variable `subject` becomes `formula`: "true", "false", or "" if unneeded
      candidate,      // the node `subject` becomes a candidate under `formula`
      release,        // the candidate `subject` is a result; or `subject` is a computed value
      drop,           // the candidate `subject` is not a result
    };

    Kind kind;
    compiler::Id from = compiler::kNoId;
    compiler::Id to = compiler::kNoId;
    std::string subject;
    std::string formula;
    std::string at;  // for an activation by an attribute or namespace node of the tag, such as @id
  };

  // The depth stack and the condition stack of one transducer, bottom first. They are as long as each other.
  struct Stacks {
    compiler::Id transducer;
    std::vector<std::uint32_t> depths;
    std::vector<std::string> conditions;  // such as "co1", or "true for co2" in a qualifier's branch
  };

  // A variable that is undetermined.
  struct Variable {
    std::string name;
    std::string meaning;    // such as "[b] at <a>"
    std::string waits_for;  // the formula of its witnesses so far, or empty
  };

  // A candidate that is held.
  struct Candidate {
    std::string node;     // such as "#1 <c>": candidates are numbered
    std::string formula;  // "true" if it only waits for its end or its turn
  };

  Message message = Message::start_input;
  std::string
      token;  // such as <a k="1">, </a> or the text, cut short if it is long; empty for the input's ends
  std::uint32_t depth = 0;
  std::uint64_t line = 0;
  std::vector<Event> events;
  std::vector<Stacks> stacks;  // those that are not empty
  std::vector<Variable> variables;
  std::vector<Candidate> candidates;
};

// An event in words, such as "CH(a) → VC([b]): true".
std::string describe(const TraceStep::Event& event, const compiler::Plan& plan);

// A step as the lines that `xsift trace` prints. Steps are numbered from 1.
std::string describe(const TraceStep& step, std::uint64_t number, const compiler::Plan& plan);

}  // namespace xsift::viz
