// Streams kInput round and round, and checks every result. kExpected holds the first period's
// results, and then those of every later period.
#include <cstdio>
#include <cstdlib>

int main(int, char** argv) {
  const unsigned long long wanted = std::strtoull(argv[1], nullptr, 10);
  const int period = sizeof kInput / sizeof *kInput;
  const int latest_clock = 1000;
  VerilatedContext context;
  Endless top{&context};
  const auto tick = [&] {
    top.clk = 0;
    top.eval();
    top.clk = 1;
    top.eval();
  };
  top.rst = 1;
  tick();
  top.rst = 0;
  top.in_valid = 1;
  top.in_last = 0;

  unsigned long long results = 0;
  int input = 0, expected = 0, silent_clocks = 0;
  while (results < wanted) {
    top.sig_x = kInput[input] & 0xff;
    input = input + 1 == period ? 0 : input + 1;
    tick();
    if (results == 0 && !top.out_valid && ++silent_clocks < latest_clock) continue;
    const int rob = kExpected[expected] & ((1 << kRobBits) - 1);
    if (!top.in_ready || !top.out_valid || top.out_partial || top.out_rob != rob) {
      std::printf("result %llu is wrong\n", results);
      return 1;
    }
    expected = expected + 1 == 2 * period ? period : expected + 1;
    ++results;
  }
  std::printf("%llu results agree\n", results);
}
