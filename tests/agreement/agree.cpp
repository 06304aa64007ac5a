// Long runs of random cases: `agree 7 100000 core,axes`. A disagreement is shrunk and printed.
#include <iostream>
#include <string>
#include <vector>

#include "tests/agreement/product.hpp"

int main(int argc, char** argv) {
  using namespace xsift::agreement;
  std::vector<std::string> args(argv + 1, argv + argc);
  const bool oracles = std::erase(args, "--oracles") != 0;
  if (args.size() < 2 || args.size() > 3) {
    std::cerr << "usage: agree [--oracles] SEED QUERIES [FEATURE,-FEATURE,...]\n"
                 "Compares xsift with the tree evaluator, or with --oracles that with libxml2.\n";
    return 2;
  }
  try {
    Campaign campaign{std::stoull(args[0]), std::stoull(args[1]),
                      args.size() == 3 ? parse_features(args[2]) : kAll, 10};
    if (oracles) campaign.features &= kStandard;
    Coverage coverage;
    const Judge product = [&](const Case& test) { return judge_product(test, coverage); };
    const Tally tally =
        run_campaign(campaign, oracles ? Judge(judge_oracles) : product, [](const std::string& report) {
          std::cout << report << '\n' << std::flush;
        });
    std::cout << tally.cases << " cases, " << tally.selecting << " that select something, ";
    if (oracles)
      std::cout << "about " << tally.departing << " where libxml2 departs from the specification, ";
    std::cout << tally.disagreements << " disagreements\n";
    for (const auto& [name, cases] : coverage) std::cout << name << " ran " << cases << " cases\n";
    return tally.disagreements == 0 ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << "agree: " << error.what() << '\n';
    return 2;
  }
}
