// Runs a sink through the driver with tiny chunks, and writes down all that it says, for comparing threads.
#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "engine/driver.hpp"
#include "xsift/xsift.hpp"

namespace xsift::trials {

#ifdef __SANITIZE_THREAD__
inline constexpr unsigned kSeeds = 60;  // a race shows soon, and each run is slow
#else
inline constexpr unsigned kSeeds = 600;
#endif

struct Outcome {
  std::string transcript;  // output, notices, errors and totals, in the order in which they came
  std::uint64_t merges = 0;

  [[nodiscard]] Printer::Writer writer() {
    return [this](std::string_view bytes) { transcript += bytes; };
  }
  [[nodiscard]] Options listening(Options options, unsigned threads) {
    options.threads = threads;
    options.notice = [this](std::string_view line) { transcript += "[notice " + std::string(line) + "]"; };
    return options;
  }
};

// A sink that counts the forks merged into it, so that a test knows that threads did some of the work.
template <typename Base>
class Counting final : public Base {
 public:
  template <typename... Arguments>
  explicit Counting(Outcome& outcome, Arguments&&... arguments)
      : Base(std::forward<Arguments>(arguments)...), outcome_(outcome) {}

  void merge(engine::Sink& fork) override {
    ++outcome_.merges;
    Base::merge(fork);
  }

 private:
  Outcome& outcome_;
};

inline std::string told(const PlacedError& error) {
  return "[error " + std::to_string(error.line()) + ":" + std::to_string(error.column()) + " at " +
         std::to_string(error.offset()) + " " + error.what() + "]";
}

// Either one document in memory, or files that are read ahead.
struct Inputs {
  std::string document{};
  std::vector<std::filesystem::path> paths{};

  void give(engine::Driver& driver, Outcome& outcome) const {
    constexpr std::size_t kLeftOut = 20;
    driver.read_ahead(paths);
    for (std::size_t index = 0; index < std::max<std::size_t>(paths.size(), 1) && !driver.done(); ++index) {
      try {
        if (paths.empty()) {
          driver.read(Input::from_memory(document, "in"));
        } else if (index != kLeftOut) {
          driver.read_file(paths[index]);
        }
      } catch (const PlacedError& error) {
        outcome.transcript += told(error);
      }
    }
  }
};

inline std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

inline std::string plain_records(int count) { return repeated("<i k='1'><a>x</a><b>2</b></i>\n", count); }

class Documents {
 public:
  explicit Documents(unsigned seed) : random_(seed) {}

  std::size_t below(std::size_t limit) { return random_() % limit; }
  std::string pick(const std::vector<std::string>& choices) { return choices[below(choices.size())]; }

  std::string document() {
    std::string text =
        pick({"", "<?xml version='1.0' encoding='ISO-8859-1'?>\r\n", "\xEF\xBB\xBF<!-- <i> -->"});
    text += pick(
        {"<!DOCTYPE r [<!ENTITY e '<a>x</a>'>]>", "<!DOCTYPE r [<!ENTITY e ''><!ATTLIST i d CDATA 'y'>]>"});
    text += pick({"<r>", "<r k='1' xmlns:p='u'>", "<r xml:lang='en'>\n"});
    const std::string gap = pick({"", "\n", "\r\n  "});
    for (std::size_t sections = 1 + below(3); sections > 0; --sections) {
      const std::string name = pick({"", "s", "t"});
      if (!name.empty()) text += "<" + name + pick({">", " k='1'>", " xmlns:p='v'>", " xmlns='w'>"});
      for (std::size_t count = below(80); count > 0; --count) text += record() + gap;
      if (!name.empty()) text += "</" + name + ">";
    }
    return text + "</r>" + pick({"", "\n"});
  }

  // Records without a root, some of them documents of their own.
  std::string rootless() {
    const std::string gap = pick({"", "\n", "\n<?xml version='1.0'?>\n"});
    std::string text = pick({"", "<?xml version='1.0' encoding='ISO-8859-1'?>"});
    for (std::size_t count = 2 + below(200); count > 0; --count) {
      if (below(60) == 0 && count % 2 == 0) {
        text +=
            pick({"<!DOCTYPE i [<!ATTLIST i k CDATA '7'>]>", "<?xml version='1.0' encoding='ISO-8859-1'?>",
                  "\xEF\xBB\xBF", "<!-- <i/> <i/> -->", "<?xml version='1.1'?>"});
      }
      text += pick({"<i>", "<i k='1'>"}) +
              pick({"", "<a>\xC3\xA9</a>", "<b>0.1</b><b>2</b>", "<i><a/></i>"}) + "</i>" + gap;
    }
    return text + "<z/>";
  }

  // By the seed: whole or damaged, and with or without a root.
  std::string any(unsigned seed) {
    const std::string text = seed % 7 == 3 ? rootless() : document();
    return seed % 2 == 0 ? text : damaged(text);
  }

  std::string damaged(std::string text) {
    for (std::size_t faults = 1 + below(2); faults > 0; --faults)
      text.insert(below(text.size()), pick({"& ", "\x01", "</z>", "<", "]]>", "&z;", "\xFF"}));
    return below(4) == 0 ? text.substr(0, below(text.size())) : text;
  }

 private:
  std::string record() {
    if (below(12) == 0) {
      return pick({"<!-- <i> <i><a>c</a></i> <i> -->", "<![CDATA[<i> <i><a>d</a></i> <i>]]>",
                   "<?p <i/> <i/> <s>?>", "text> ", "<z/>", "&e;", "<z k='> &lt;i> &lt;i>'/>"});
    }
    std::string text = pick({"<i>", "<i k='1'>", "<i k=\"2>\">"});
    for (std::size_t count = below(4); count > 0; --count)
      text += pick({"<a>x</a>", "<b>2</b>", "<b>y</b>", "<a>\xC3\xA9&amp;</a>", "&e;", "<i><a/></i>", "t"});
    return text + "</i>";
  }

  std::mt19937 random_;
};

// Numbered files in a folder of their own. An empty text leaves its file missing.
class Files {
 public:
  explicit Files(const std::vector<std::string>& texts) {
    std::filesystem::create_directories(folder_);
    for (const std::string& text : texts) {
      inputs.paths.push_back(folder_ / std::to_string(inputs.paths.size()));
      if (!text.empty()) std::ofstream(inputs.paths.back()) << text;
    }
  }
  Files(const Files&) = delete;
  Files& operator=(const Files&) = delete;
  ~Files() { std::filesystem::remove_all(folder_); }

  Inputs inputs;

 private:
  std::filesystem::path folder_ = testing::TempDir() + "xsift-threads-" + std::to_string(::getpid());
};

// Random documents, of which some are damaged and one is missing.
inline std::vector<std::string> mixed_documents() {
  Documents random(1);
  std::vector<std::string> texts;
  for (int i = 0; i < 300; ++i) {
    const std::string document = random.document();
    texts.push_back(i == 33 ? "" : i % 7 == 6 ? random.damaged(document) : document);
  }
  return texts;
}

}  // namespace xsift::trials
