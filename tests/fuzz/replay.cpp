// Stands in for libFuzzer's main: runs a fuzz target once on each file in a folder.
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <vector>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: " << argv[0] << " FOLDER\n";
    return 2;
  }
  bool any = false;
  for (const auto& entry : std::filesystem::directory_iterator(argv[1])) {
    std::cout << entry.path().string() << '\n' << std::flush;  // So that a crash names its input.
    // A buffer of exactly the file's size lets AddressSanitizer see a read past its end.
    std::vector<std::uint8_t> bytes(entry.file_size());
    std::ifstream file(entry.path(), std::ios::binary);
    if (!file.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()))) {
      std::cerr << "cannot read the file\n";
      return 1;
    }
    LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
    any = true;
  }
  if (!any) std::cerr << "the folder holds no inputs\n";
  return any ? 0 : 1;
}
