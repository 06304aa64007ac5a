// The run goes into the page as JSON, and the scripts in page/ draw it.
#include "viz/trace/page.hpp"

#include "page_template.hpp"

namespace xsift::viz {
namespace {

// No < is written, so nothing in the text can end the script element or open a comment in it.
std::string json_string(std::string_view text) {
  constexpr std::string_view kHex = "0123456789abcdef";
  std::string json = "\"";
  for (const char character : text) {
    const auto byte = static_cast<unsigned char>(character);
    if (byte < ' ' || byte == '<' || byte == '"' || byte == '\\') {
      json += "\\u00";
      json += kHex[byte / kHex.size()];
      json += kHex[byte % kHex.size()];
    } else {
      json += character;
    }
  }
  return json + '"';
}

template <typename Items, typename Write>
std::string json_array(const Items& items, const Write& write) {
  std::string json = "[";
  for (const auto& item : items) json.append(json.size() == 1 ? "" : ",").append(write(item));
  return json + ']';
}

struct JsonMember {
  std::string_view name;
  std::string json;
};

std::string json_object(std::initializer_list<JsonMember> members) {
  std::string json = "{";
  for (const JsonMember& member : members) {
    json.append(json.size() == 1 ? "\"" : ",\"").append(member.name).append("\":").append(member.json);
  }
  return json + '}';
}

std::string json_id(compiler::Id id) { return id == compiler::kNoId ? "null" : std::to_string(id); }

std::string_view page_name(compiler::Edge::Role role) {
  using Role = compiler::Edge::Role;
  switch (role) {
    case Role::activation: return "activation";
    case Role::side: return "side";
    case Role::back: return "back";
    case Role::determination: break;
  }
  return "determination";
}

std::string_view page_name(TraceStep::Event::Kind kind) {
  using What = TraceStep::Event::Kind;
  switch (kind) {
    case What::activation: return "activation";
    case What::variable: return "variable";
    case What::determination: return "determination";
    case What::candidate: return "candidate";
    case What::release: return "release";
    case What::drop: break;
  }
  return "drop";
}

std::string_view page_name(TraceStep::Message message) {
  using Message = TraceStep::Message;
  switch (message) {
    case Message::start_input: return "start_input";
    case Message::start_tag: return "start_tag";
    case Message::end_tag: return "end_tag";
    case Message::text: return "text";
    case Message::comment: return "comment";
    case Message::instruction: return "instruction";
    case Message::end_input: break;
  }
  return "end_input";
}

std::string transducer_json(const compiler::Transducer& transducer) {
  const auto edge_json = [](const compiler::Edge& edge) {
    return json_object({{"to", json_id(edge.to)}, {"role", json_string(page_name(edge.role))}});
  };
  return json_object({{"label", json_string(label_of(transducer))},
                      {"argument", json_string(transducer.argument)},
                      {"owner", json_id(transducer.owner)},
                      {"qualifier", json_id(transducer.qualifier)},
                      {"out", json_array(transducer.out, edge_json)}});
}

std::string step_json(const TraceStep& step, const compiler::Plan& plan) {
  const auto event_json = [&plan](const TraceStep::Event& event) {
    return json_object({{"kind", json_string(page_name(event.kind))},
                        {"from", json_id(event.from)},
                        {"to", json_id(event.to)},
                        {"subject", json_string(event.subject)},
                        {"words", json_string(describe(event, plan))}});
  };
  const auto stacks_json = [](const TraceStep::Stacks& stacks) {
    return json_object(
        {{"transducer", json_id(stacks.transducer)},
         {"depths", json_array(stacks.depths, [](std::uint32_t depth) { return std::to_string(depth); })},
         {"conditions", json_array(stacks.conditions, json_string)}});
  };
  const auto variable_json = [](const TraceStep::Variable& variable) {
    return json_object({{"name", json_string(variable.name)},
                        {"meaning", json_string(variable.meaning)},
                        {"waitsFor", json_string(variable.waits_for)}});
  };
  const auto candidate_json = [](const TraceStep::Candidate& candidate) {
    return json_object({{"node", json_string(candidate.node)}, {"formula", json_string(candidate.formula)}});
  };
  return json_object({{"message", json_string(page_name(step.message))},
                      {"token", json_string(step.token)},
                      {"line", std::to_string(step.line)},
                      {"events", json_array(step.events, event_json)},
                      {"stacks", json_array(step.stacks, stacks_json)},
                      {"variables", json_array(step.variables, variable_json)},
                      {"candidates", json_array(step.candidates, candidate_json)}});
}

}  // namespace

std::string to_page(const compiler::Plan& plan, std::span<const TraceStep> steps, std::string_view notice) {
  const auto query_json = [](const compiler::CompiledQuery& query) { return json_string(query.text); };
  const std::string run = json_object(
      {{"queries", json_array(plan.queries, query_json)},
       {"notice", json_string(notice)},
       {"transducers", json_array(plan.transducers, transducer_json)},
       {"steps", json_array(steps, [&plan](const TraceStep& step) { return step_json(step, plan); })}});
  constexpr std::string_view kPlace = "{{run}}";
  std::string page(kPageTemplate);
  return page.replace(page.find(kPlace), kPlace.size(), run);
}

}  // namespace xsift::viz
