// xsift edit: the document, with some of its nodes changed.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "cli/commands/commands.hpp"
#include "cli/commands/rewrite.hpp"
#include "cli/options/query_error.hpp"

namespace xsift::cli {
namespace {

struct EditOption {
  std::string_view name;
  Edit::Action action;
  std::string_view argument;  // It is empty if the path is all that the option takes.
};

constexpr auto kEditOptions = std::to_array<EditOption>({{"--delete", Edit::Action::remove, ""},
                                                         {"--keep", Edit::Action::keep, ""},
                                                         {"--set", Edit::Action::set, "TEXT"},
                                                         {"--compute", Edit::Action::compute, "EXPR"},
                                                         {"--rename", Edit::Action::rename, "NAME"},
                                                         {"--append", Edit::Action::append, "EXPR"}});

int run_edit(const Arguments& arguments) {
  std::vector<Edit> edits;
  std::vector<QueryText> texts;
  for (std::size_t at = 0; at < arguments.given.size(); ++at) {
    const auto* option =
        std::ranges::find(kEditOptions, arguments.given[at].option->name(), &EditOption::name);
    if (option == kEditOptions.end()) continue;
    Edit& edit = edits.emplace_back(Edit{option->action, arguments.given[at].text});
    if (!option->argument.empty()) edit.argument = arguments.given.at(++at).text;
    texts.push_back({.text = edit.path, .role = fmt::format("{} PATH", option->name)});
    texts.push_back({.text = edit.argument, .role = fmt::format("{} {}", option->name, option->argument)});
  }
  if (edits.empty())
    throw Error("no edit was given; try xsift edit -d //name FILE, or see xsift edit --help");
  return rewrite_files(arguments, [&](Rewriter::Watch progress) {
    return with_caret(texts, [&] { return Rewriter::edit(edits, arguments.options, progress); });
  });
}

}  // namespace

const Command kEditCommand{
    .bit = kEdit,
    .name = "edit",
    .summary = "Write the document with some nodes changed, and every other byte as it was",
    .usage = "  xsift edit EDIT... [-i | -o FILE] [FILE...]\n",
    .examples =
        "  xsift edit -d //@user map.osm\n"
        "  xsift edit --keep '//page[ns=0]' -o articles.xml.zst enwiki.xml.bz2\n"
        "  xsift edit --compute //price '. * 1.2' --rename //qty quantity -i shop.xml\n",
    .notes =
        "Every PATH sees the input as it was read. Deleting wins; of two values or names, the later.\n"
        "Exit status: 0, or 2 on any error.\n",
    .hint = "xsift edit -d PATH FILE",
    .handles_signals = true,
    .run = run_edit};

}  // namespace xsift::cli
