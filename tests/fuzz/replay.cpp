// Runs a fuzz target without libFuzzer, on each seed file and on seeded mutations of them. This is the short
// run that the tests make; tests/fuzz/run makes the long one, guided by coverage.
#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>
#include <random>
#include <string>
#include <vector>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace {

std::vector<std::string> read_seeds(const std::filesystem::path& folder) {
  std::vector<std::string> seeds;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    std::ifstream file(entry.path(), std::ios::binary);
    seeds.emplace_back(std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>());
  }
  std::ranges::sort(seeds);
  return seeds;
}

// Replaces a short stretch with a byte, with nothing, or with a stretch of another seed.
void mutate(std::string& input, const std::string& other, std::mt19937& random) {
  const std::size_t at = random() % (input.size() + 1);
  const std::size_t removed = random() % 4;
  const std::size_t from = random() % (other.size() + 1);
  const std::size_t kind = random() % 4;
  input.replace(at, removed,
                kind == 0 ? std::string(1, static_cast<char>(random()))
                          : other.substr(from, kind == 1 ? 0 : random() % 16));
}

void run(const std::string& input) {
  // A block of the exact size, so that the sanitizers see any read past its end.
  const std::vector<std::uint8_t> bytes(input.begin(), input.end());
  LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> seeds = argc == 3 ? read_seeds(argv[1]) : std::vector<std::string>();
  if (seeds.empty()) {
    std::cerr << "usage: " << argv[0] << " FOLDER-OF-SEEDS MUTATIONS\n";
    return 2;
  }
  for (const std::string& seed : seeds) run(seed);
  std::mt19937 random(1);
  for (int left = std::stoi(argv[2]); left > 0; --left) {
    std::string input = seeds[random() % seeds.size()];
    for (std::size_t changes = 1 + random() % 3; changes > 0; --changes)
      mutate(input, seeds[random() % seeds.size()], random);
    run(input);
  }
}
