#include <iostream>
#include <xsift/xsift.hpp>

int main() {
  const auto query = xsift::Query::compile("//book[@year > 1815]/title");
  const std::string_view shop = "<shop><book year='1816'><title>Emma</title></book></shop>";

  // Pull. For a file, use xsift::open("shop.xml").
  for (const xsift::Match& match : query.select(xsift::Input::from_memory(shop))) {
    std::cout << match.text() << '\n';
  }

  // Push, with the input cut anywhere.
  xsift::Evaluator evaluator(query, [](const xsift::Match& match) { std::cout << match.xml() << '\n'; });
  evaluator.feed(shop.substr(0, 30));
  evaluator.feed(shop.substr(30));
  evaluator.finish();

  // Print as the command does.
  xsift::Printer printer(query, std::cout, {.count = true, .with_filename = true});
  printer.print(xsift::Input::from_memory(shop, "shop"));
  printer.finish();
}
