#include "viz/explain/memory_report.hpp"

#include <algorithm>
#include <unordered_set>

#include "compiler/rewrite/streamability.hpp"
#include "viz/sanitize.hpp"

namespace xsift::viz {
namespace {

using compiler::Id;
using compiler::Plan;
using compiler::Transducer;
using compiler::TransducerKind;
using compiler::Wait;

// Collects each sentence once, in the order of the plan.
class Sentences {
 public:
  void add(const std::string& sentence) {
    if (seen_.insert(sentence).second) text_ += sanitized(sentence) + '\n';
  }
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::unordered_set<std::string> seen_;
  std::string text_;
};

// For each transducer, whether the formulas that it sends on become those of candidates.
std::vector<bool> on_way_to_output(const Plan& plan) {
  std::vector<bool> leads(plan.transducers.size());
  for (std::size_t id = leads.size(); id-- > 0;) {
    const Transducer& transducer = plan.transducers[id];
    const auto* output = std::get_if<compiler::Output>(&transducer.detail);
    leads[id] = output != nullptr && (output->yields || plan.queries[output->query].selects_nodes);
    for (const compiler::Edge& edge : transducer.out) {
      // The side tape of a qualifier's IS is part of that qualifier, whose own sentence covers it.
      const bool inside =
          edge.role == compiler::Edge::Role::determination ||
          (edge.role == compiler::Edge::Role::side && !plan.transducers[edge.to].argument.empty());
      leads[id] = leads[id] || (leads[edge.to] && !inside);
    }
  }
  return leads;
}

const char* deadline(Wait wait) {
  switch (wait) {
    case Wait::node: return "the node it is tried on";
    case Wait::parent: return "the parent of the node it is tried on";
    case Wait::ancestor: return "the outermost ancestor that it looks into";
    default: return "the input";
  }
}

std::string about_projection(const Transducer& transducer) {
  const auto& projection = std::get<compiler::Projection>(transducer.detail);
  const std::string start =
      "'" + transducer.argument + "' is evaluated on a projection: the nodes that it mentions";
  if (projection.whole_input) return start + " are kept. This projection spans the whole input.";
  const bool named = projection.scope.kinds == compiler::kElement && projection.scope.local;
  return start + " are kept until the enclosing " +
         (named ? "<" + to_string(projection.scope) + ">" : "element") + " ends.";
}

std::string about_header(const Transducer& transducer) {
  using Anchor = compiler::Header::Anchor;
  const auto& header = std::get<compiler::Header>(transducer.detail);
  const std::string anchor = header.anchor == Anchor::root ? "the input"
                             : header.anchor == Anchor::preceding_sibling
                                 ? "each sibling that it starts from"
                                 : "each ancestor that it starts from";
  const std::string start = "'" + transducer.argument + "' is gathered once for " + anchor + ". ";
  if (!header.waits) return start + "A row that comes after it does not wait.";
  return start + "Rows wait for it in a temporary file, at the latest until the end of " +
         (header.anchor == Anchor::root ? "the input." : "that ancestor.");
}

void add_flwr_memory(const compiler::Expr& expr, Sentences& sentences) {
  using Op = compiler::Expr::Op;
  if (expr.op == Op::ascending || expr.op == Op::descending)
    sentences.add("'order by' holds the keys and variables of all its bindings until they are sorted.");
  if (expr.op == Op::group) {
    sentences.add(expr.textual
                      ? "'group by' holds the keys and the running totals of each group, and no nodes."
                      : "'group by' holds the variables of all its bindings until the last is known.");
  }
  if (compiler::counts_contexts(expr) && !expr.numbers_rows())
    sentences.add(
        "Bindings are numbered in order, so each waits until those before it are decided and have ended.");
  if (expr.numbers_rows()) sentences.add("Rows are numbered in order, so one thread reads them all.");
  if (expr.op == Op::lookup) sentences.add("A join holds an index of the keys on its inner side.");
  for (const compiler::Expr& arg : expr.args) add_flwr_memory(arg, sentences);
}

void add_feed_memory(const compiler::CompiledQuery& query, Sentences& sentences) {
  for (const compiler::Feed& feed : query.feeds) {
    add_flwr_memory(*feed.expr, sentences);
    for (const auto& [call, slot] : feed.totals) {
      const std::string name(compiler::signature_of(call.function).name);
      if (call.function == compiler::Function::distinct_values) {
        sentences.add("distinct-values() holds each different value until the input ends.");
      } else if (feed.keys == 0) {
        sentences.add(name + "() holds only its running value, to which each binding is added in its turn.");
      }
    }
  }
  const compiler::Expr* around = query.expr.get();
  for (const std::size_t hole : query.hole) {
    if (around->op == compiler::Expr::Op::element) {
      sentences.add("The content of <" + around->args[0].text +
                    (query.passes_content
                         ? "> is passed through when it is printed as XML or text, and otherwise held."
                         : "> is held until the input ends, since an attribute may still come."));
      return;
    }
    around = &around->args[hole];
  }
}

void add_kept_values(const Transducer& transducer, Sentences& sentences) {
  using Fold = compiler::Accumulation::Fold;
  if (transducer.kind == TransducerKind::projection) sentences.add(about_projection(transducer));
  if (transducer.kind == TransducerKind::header) sentences.add(about_header(transducer));
  const auto* accumulation = std::get_if<compiler::Accumulation>(&transducer.detail);
  if (accumulation != nullptr && accumulation->reading.take == compiler::Reading::Take::number_or_text)
    sentences.add("'" + transducer.argument +
                  "' keeps the value that it is reading, and the best one so far.");
  if (accumulation == nullptr || accumulation->reading.take != compiler::Reading::Take::text) return;
  const std::string what = accumulation->fold == Fold::first      ? "The text of '"
                           : accumulation->fold == Fold::distinct ? "Each different value in '"
                                                                  : "Each value of '";
  sentences.add(what + transducer.argument + "' is kept until the expression around it is evaluated.");
}

// Whether one result can lie inside another: the path reaches elements at more than one depth.
bool may_nest(const Plan& plan, const std::vector<bool>& leads) {
  constexpr int kVaries = -1;
  std::vector<std::optional<int>> depth(plan.transducers.size());
  std::vector<compiler::Kinds> kinds(plan.transducers.size());
  depth[0] = 0;
  kinds[0] = compiler::kRoot;
  for (Id id = 0; id < depth.size(); ++id) {
    const Transducer& transducer = plan.transducers[id];
    if (!leads[id]) continue;
    if (const auto* test = std::get_if<compiler::NodeTest>(&transducer.detail)) {
      kinds[id] = transducer.kind == TransducerKind::self ? kinds[id] & test->kinds : test->kinds;
    }
    if (transducer.kind == TransducerKind::child && depth[id] != kVaries) depth[id] = *depth[id] + 1;
    const bool loops = std::ranges::any_of(
        transducer.out, [](const auto& edge) { return edge.role == compiler::Edge::Role::back; });
    if (loops || transducer.kind == TransducerKind::descendant ||
        transducer.kind == TransducerKind::closure || transducer.kind == TransducerKind::following) {
      depth[id] = kVaries;
    }
    if (transducer.kind == TransducerKind::output && depth[id] == kVaries &&
        (kinds[id] & compiler::kContainers) != 0)
      return true;
    for (const compiler::Edge& edge : transducer.out) {
      if (edge.role != compiler::Edge::Role::activation) continue;
      depth[edge.to] = !depth[edge.to] || depth[edge.to] == depth[id] ? depth[id] : kVaries;
      kinds[edge.to] |= kinds[id];
    }
  }
  return false;
}

}  // namespace

std::string describe_memory(const Plan& plan) {
  const std::vector<bool> leads = on_way_to_output(plan);
  Sentences sentences;
  for (Id id = 0; id < leads.size(); ++id) {
    const Transducer& transducer = plan.transducers[id];
    if (leads[id] && transducer.wait != Wait::none) {
      const Transducer& deciding =
          transducer.kind == TransducerKind::keeper ? plan.transducers[transducer.owner] : transducer;
      sentences.add("Candidates, and the results after them, are held until " + qualifier_of(deciding) +
                    " is decided: at the latest at the end of " + deadline(transducer.wait) + ".");
    }
    add_kept_values(transducer, sentences);
  }
  for (const compiler::CompiledQuery& query : plan.queries) {
    add_flwr_memory(*query.expr, sentences);
    add_feed_memory(query, sentences);
  }
  if (sentences.text().empty()) sentences.add("Nothing is held for a decision, and no values are kept.");
  if (may_nest(plan, leads))
    sentences.add("A result inside another result is held until the outer one ends.");
  return sentences.text();
}

}  // namespace xsift::viz
