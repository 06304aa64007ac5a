// Many random cases, and the shrinking of those that fail.
//
// Shrinking works on tokens and knows no grammar: it drops a run of them (a subtree, a step), or two apart (a
// start and an end tag, "not(" and ")"), and leaves it to the oracles to refuse what is no longer valid.
#include <re2/re2.h>

#include <stdexcept>
#include <xsift/error.hpp>

#include "compiler/syntax/parse.hpp"
#include "tests/agreement/judge.hpp"

namespace xsift::agreement {
namespace {

// Where each token starts, and then the text's end.
std::vector<std::size_t> token_starts(const std::string& text, const RE2& token) {
  std::vector<std::size_t> starts = {0};
  for (re2::StringPiece rest(text); RE2::Consume(&rest, token);) starts.push_back(text.size() - rest.size());
  return starts;
}

bool cut(std::string& text, const RE2& token, const std::function<bool(const std::string&)>& still_fails) {
  const std::size_t length = text.size();
  std::vector<std::size_t> at = token_starts(text, token);
  for (std::size_t i = 0; i + 1 < at.size(); ++i) {
    for (std::size_t j = at.size() - 1; j > i; --j) {
      const std::string head = text.substr(0, at[i]);
      std::string shorter = head + text.substr(at[j]);
      if (!still_fails(shorter)) {
        if (j < i + 3) continue;
        shorter.insert(head.size(), text, at[i + 1], at[j - 1] - at[i + 1]);
        if (!still_fails(shorter)) continue;
      }
      text = shorter;
      at = token_starts(text, token);
      j = at.size();
    }
  }
  return text.size() < length;
}

bool selects(const oracle::Answer& answer) {
  if (answer.empty()) return false;
  const std::string& text = answer[0].text;
  return answer[0].kind < Kind::number || !(text.empty() || text == "0" || text == "NaN" || text == "false");
}

Case next_query(Generator& generator, const Campaign& campaign) {
  constexpr int kMostRefusals = 1000;
  for (int refused = 0; refused < kMostRefusals; ++refused) {
    Case test{generator.query(), {}, generator.options()};
    if (!campaign.accepts || campaign.accepts(test)) return test;
  }
  throw std::runtime_error("the campaign accepts next to none of the random queries");
}

}  // namespace

Case shrink(Case test, const Judge& judge) {
  static const RE2 kQueryToken(R"((?s)[\w-]+(?:::|\()?|'[^']*'|"[^"]*"|.)");
  static const RE2 kInputToken(
      R"((?s)<[!?][^>]*>|<[^<>\s]*\s?>|<[\w:]+|\s[\w:]+ ?= ?(?:'[^']*'|"[^"]*")|&[^;]*;|.)");
  const Verdict original = judge(test);
  if (!original) return test;
  const auto fails = [&](const Case& smaller) {
    try {
      const oracle::LibxmlDocument well_formed(smaller.input);
      const Verdict verdict = judge(smaller);
      return verdict && verdict->check == original->check;
    } catch (const oracle::Refusal&) {
      return false;
    } catch (const QueryError&) {
      return false;
    }
  };
  const auto with_input = [&](const std::string& input) { return fails({test.query, input, test.options}); };
  const auto with_query = [&](const std::string& query) { return fails({query, test.input, test.options}); };
  while (cut(test.input, kInputToken, with_input) || cut(test.query, kQueryToken, with_query)) {
  }
  return test;
}

Tally run_campaign(const Campaign& campaign, const Judge& judge,
                   const std::function<void(const std::string&)>& report) {
  constexpr std::size_t kPool = 8;
  constexpr std::size_t kDocumentsForEachQuery = 3;
  Generator generator(campaign.seed, campaign.features);
  std::vector<std::pair<std::string, oracle::Document>> pool;
  Tally tally;
  for (std::size_t done = 0; done < campaign.queries && tally.disagreements < campaign.most_disagreements;) {
    if (pool.size() == kPool) pool.erase(pool.begin());
    while (pool.size() < kPool) {
      const std::string input = generator.document();
      pool.emplace_back(input, oracle::Document(input));
    }
    Case test = next_query(generator, campaign);
    const compiler::Ast query = compiler::parse(test.query);

    // Documents in which the query finds nothing prove little, so only a few of those are tried.
    std::size_t tried = 0;
    for (const auto& [input, document] : pool) {
      const oracle::Evaluation evaluation = oracle::evaluate(query, document, test.options);
      if (!selects(evaluation.answer) && generator.below(kPool) != 0) continue;
      ++tried;
      tally.selecting += selects(evaluation.answer) ? 1 : 0;
      tally.departing += libxml_departs(evaluation.corners) ? 1 : 0;
      test.input = input;
      if (const Verdict verdict = judge(test)) {
        ++tally.disagreements;
        const Case small = shrink(test, judge);
        report(describe(small, judge(small).value_or(*verdict)));
        break;
      }
      if (tried == kDocumentsForEachQuery) break;
    }
    tally.cases += tried;
    done += tried != 0 ? 1 : 0;
  }
  return tally;
}

}  // namespace xsift::agreement
