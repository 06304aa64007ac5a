#include "tests/soak/probes.hpp"

#include <algorithm>
#include <memory>
#include <numeric>
#include <utility>

namespace xsift::soak {
namespace {

using R = const Record&;
using Due = std::optional<std::uint64_t>;
using Pick = Node Record::*;
using Witness = std::optional<Node> Record::*;

Answer answer_of(const Node& node, std::uint64_t due = 0) {
  return {node.xml, std::max(node.end, due), node.begin};
}

Due end_of(const std::optional<Node>& node) { return node ? Due(node->end) : Due(); }
Due when(bool holds, Due due = 0) { return holds ? due : Due(); }

// One node of a record, for which `due` gives the place that decides it, or none if it is no result.
Probe some(std::string query, Pick pick, std::function<Due(R)> due) {
  return {std::move(query), [pick, due = std::move(due)](R r, Answers& out) {
            if (const Due place = due(r)) out.push_back(answer_of(r.*pick, *place));
          }};
}

Probe every(std::string query, Pick pick) {
  return some(std::move(query), pick, [](R) { return 0; });
}

Probe with(std::string query, Pick pick, Witness witness) {
  return some(std::move(query), pick, [witness](R r) { return end_of(r.*witness); });
}

// The nodes of all records after the first that has the witness.
Probe after_first(std::string query, Pick pick, Witness witness) {
  return some(std::move(query), pick, [witness, seen = false](R r) mutable {
    return when(std::exchange(seen, seen || (r.*witness).has_value()));
  });
}

// Each node waits for the next witness. That of its own record counts only if `own`.
Probe until_next(std::string query, Pick pick, Witness witness, bool own) {
  return {std::move(query), [=, waiting = std::vector<Node>()](R r, Answers& out) mutable {
            if (own) waiting.push_back(r.*pick);
            if (const Due due = end_of(r.*witness)) {
              for (const Node& node : std::exchange(waiting, {})) out.push_back(answer_of(node, *due));
            }
            if (!own) waiting.push_back(r.*pick);
          }};
}

Probe total(std::string query, std::function<std::uint64_t(R)> term) {
  const auto sum = std::make_shared<std::uint64_t>();
  return {std::move(query), [sum, term = std::move(term)](R r, Answers&) { *sum += term(r); },
          [sum](const Totals&) { return std::to_string(*sum); }};
}

Probe nth_b(std::uint64_t n) {
  return {"(//b)[" + std::to_string(n) + "]", [n](R r, Answers& out) {
            if (const std::optional<Node> b = r.b(n)) out.push_back(answer_of(*b));
          }};
}

unsigned largest_v(R r) { return r.v.empty() ? 0 : std::ranges::max(r.v_values); }
unsigned sum_of_v(R r) { return std::accumulate(r.v_values.begin(), r.v_values.end(), 0U); }

std::vector<Probe> across_records() {
  return {
      after_first("//e[f]/following-sibling::e/t", &Record::t, &Record::f),
      after_first("//f/following::x", &Record::x, &Record::f),
      after_first("//t[preceding::y]", &Record::t, &Record::y),
      after_first("//e[preceding-sibling::e/f]/@id", &Record::id, &Record::f),
      until_next("//e[following-sibling::e[f]]/@id", &Record::id, &Record::f, false),
      until_next("//e[f]/preceding-sibling::e/t", &Record::t, &Record::f, false),
      until_next("//x[following::y]", &Record::x, &Record::y, true),
      until_next("//f/preceding::w", &Record::w, &Record::f, false),
  };
}

std::vector<Probe> within_a_record(const std::string& root) {
  return {
      every("//t/following-sibling::w", &Record::w),
      every("//e/descendant-or-self::x/self::x", &Record::x),
      every("//e/comment()", &Record::comment),
      every("//e/processing-instruction('p')", &Record::instruction),
      every("//e/*[starts-with(name(), 'p')]", &Record::novel),
      every("//e/*/@*[starts-with(name(), 'a')]", &Record::novel_attribute),
      {"//e/*/namespace::*[name() != 'xml']",
       [](R r, Answers& out) {
         out.push_back({"urn:" + r.id.xml, r.novel_attribute.end});
       }},
      with("//f/preceding-sibling::t", &Record::t, &Record::f),
      with("//w[preceding-sibling::f]", &Record::w, &Record::f),
      with("//t[following-sibling::f]", &Record::t, &Record::f),
      with("//y/ancestor-or-self::e/t", &Record::t, &Record::y),
      some("root." + root + "e.(s.s)+.x", &Record::x, [](R r) { return when(r.depth % 2 == 0); }),
      some("root." + root + "e.s+[y].x", &Record::x, [](R r) { return end_of(r.y); }),
      {"//e/(w | t)",
       [](R r, Answers& out) {
         out.insert(out.end(), {answer_of(r.t), answer_of(r.w)});
       }},
      some("//e[f]/t intersect //e[@k = 'a']/t", &Record::t,
           [](R r) { return when(r.k == 'a', end_of(r.f)); }),
      some("//t except //e[f]/t", &Record::t, [](R r) { return when(!r.f, r.e.end); }),
      some("//t[matches(., '^lo.e')]", &Record::t, [](R r) { return when(r.is_loved); }),
      some("//x[string-length() = 3]", &Record::x, [](R r) { return when(r.id.xml.size() == 3); }),
  };
}

std::vector<Probe> counting() {
  return {
      some("//e[count(v) = 2]/@id", &Record::id, [](R r) { return when(r.v.size() == 2, r.e.end); }),
      some("//e[sum(v) > 9]/@id", &Record::id, [](R r) { return when(sum_of_v(r) > 9, r.e.end); }),
      some("//e[max(v) = 9]/@id", &Record::id, [](R r) { return when(largest_v(r) == 9, r.e.end); }),
      some("//e[count(.//s//s) = 2]/@id", &Record::id, [](R r) { return when(r.depth == 3, r.e.end); }),
      some("//e[v = w]/@id", &Record::id,
           [](R r) { return when(std::ranges::count(r.v_values, r.w_value) > 0, r.e.end); }),
      {"//e/v[2]",
       [](R r, Answers& out) {
         if (r.v.size() >= 2) out.push_back(answer_of(r.v[1]));
       }},
      {"//e/v[position() < 3]",
       [](R r, Answers& out) {
         for (std::size_t i = 0; i < std::min<std::size_t>(r.v.size(), 2); ++i)
           out.push_back(answer_of(r.v[i]));
       }},
      {"//e/v[last()]",
       [](R r, Answers& out) {
         if (!r.v.empty()) out.push_back(answer_of(r.v.back(), r.e.end));
       }},
      nth_b(1001),
      nth_b((std::uint64_t{1} << 32U) + 7),
      // Every e waits for a verdict that never comes, and must cost nothing.
      total("count(//e[following::never])", [](R) { return 0; }),
      total("count(//e[f]/preceding-sibling::e)",
            [waiting = std::uint64_t{0}](R r) mutable {
              return r.f ? std::exchange(waiting, 1) : (++waiting, 0);
            }),
  };
}

std::vector<Probe> projected() {
  return {
      some("//e[v[last() - 1] = w]/@id", &Record::id,
           [](R r) { return when(r.v.size() >= 2 && r.v_values[r.v.size() - 2] == r.w_value, r.e.end); }),
      {"for $e in //e where $e/f return <r>{$e/w}</r>",
       [](R r, Answers& out) {
         if (r.f) out.push_back({"<r>" + r.w.xml + "</r>", r.e.end});
       }},
  };
}

}  // namespace

std::vector<Probe> hlqt_probes(Shape shape) {
  return {
      every(shape == Shape::one_root ? "/feed/e/t" : "/e/t", &Record::t),
      every("//s//x", &Record::x),
      every("//t/text()", &Record::t_text),
      with("//e[f]", &Record::e, &Record::f),
      with("//e[f]/t", &Record::t, &Record::f),
      with("//s[y]/x", &Record::x, &Record::y),
      with("//y/parent::s/x", &Record::x, &Record::y),
      with("//y/ancestor::e/@id", &Record::id, &Record::y),
      some("//e[@k = 'a']/@id", &Record::id, [](R r) { return when(r.k == 'a'); }),
      some("//e[not(f)]/@id", &Record::id, [](R r) { return when(!r.f, r.e.end); }),
      some("//e[v > 5 and w < 5]/@id", &Record::id,
           [](R r) { return when(largest_v(r) > 5 && r.w_value < 5, r.w.end); }),
      some("//e[f or .//y]/t", &Record::t, [](R r) { return end_of(r.y ? r.y : r.f); }),
      some("//s//s[.//y]//x", &Record::x, [](R r) { return when(r.depth > 1, end_of(r.y)); }),
      some("//x[ancestor::e[@k = 'b']]", &Record::x, [](R r) { return when(r.k == 'b'); }),
      some("//w[parent::e/@k = 'c']", &Record::w, [](R r) { return when(r.k == 'c'); }),
      some("//t[contains(., 'love')]", &Record::t, [](R r) { return when(r.is_loved); }),
      some("//e[starts-with(t, 'love')]/@id", &Record::id, [](R r) { return when(r.is_loved, r.t.end); }),
      total("count(//b)", [](R r) { return r.ballast; }),
      total("count(//e[f]//s)", [](R r) { return r.f ? r.depth : 0; }),
      total("sum(//e[.//y]/w)", [](R r) { return r.y ? r.w_value : 0; }),
      {"max(//x)", [](R, Answers&) {}, [](const Totals& all) { return std::to_string(all.records); }},
      {"min(//e/@id)", [](R, Answers&) {}, [](const Totals&) { return "1"; }},
  };
}

std::vector<Probe> network_probes(Shape shape) {
  std::vector<Probe> probes = hlqt_probes(shape);
  for (const std::vector<Probe>& more :
       {across_records(), within_a_record(shape == Shape::one_root ? "feed." : ""), counting(), projected()})
    probes.insert(probes.end(), more.begin(), more.end());
  return probes;
}

}  // namespace xsift::soak
