// A board on two pipes. Each message is a kind and a byte.
//   in:  'd' sends the byte to uart_rx, 'b' sends it with no stop bit, 'r' presses reset.
//   out: 'd' is a byte from uart_tx, 'l' gives the LEDs after a change, 't' marks 1000 clocks.
// Time stops once the line has been idle for QUIET_CLOCKS. That and CLOCKS_PER_BIT are defined
// ahead of this text.

#include <poll.h>
#include <unistd.h>

#include <cstdio>

// The host's clock is a little fast.
const double HOST_BIT = CLOCKS_PER_BIT * 0.985;
const int FLAG = 0x7e;

class Board {
  Vboard top;
  double credit = 0;
  int leds = -1, quiet = 0;
  long clocks_passed = 0;
  // The byte on uart_tx: clocks since its start bit began, or -1, and its bits so far.
  int age = -1, bits = 0;

  static void report(char kind, int value) {
    putchar(kind);
    putchar(value);
  }

  void listen() {
    if (age < 0 && top.uart_tx) return;
    quiet = 0;
    if (++age != int((0.5 + int(age / HOST_BIT)) * HOST_BIT)) return;
    int bit = int(age / HOST_BIT);
    if (bit == 9) {
      report('d', bits);
      if (bits == FLAG) fflush(stdout);
      age = -1;
    } else {
      bits = bits >> 1 | top.uart_tx << 7;
    }
  }

  void hold(bool level, double clocks) {
    top.uart_rx = level;
    for (credit += clocks; credit >= 1; credit--) {
      for (int clk : {0, 1}) {
        top.clk = clk;
        top.eval();
      }
      quiet++;
      if (++clocks_passed % 1000 == 0) report('t', 0);
      listen();
      int now = top.run_led << 2 | top.alarm_led1 << 1 | top.alarm_led0;
      if (now != leds) report('l', leds = now);
    }
  }

 public:
  Board() { top.reset_button = 1; }

  void obey(int kind, int byte) {
    if (kind == 'r') {
      top.reset_button = 0;
      hold(true, 5);
      top.reset_button = 1;
    } else {
      int frame = (kind == 'd') << 9 | byte << 1;
      for (int bit = 0; bit < 10; bit++) hold(frame >> bit & 1, HOST_BIT);
    }
    quiet = 0;
  }

  void idle_until_there_is_input() {
    pollfd input = {STDIN_FILENO, POLLIN, 0};
    while (poll(&input, 1, 0) == 0 && quiet < QUIET_CLOCKS) hold(true, 10 * HOST_BIT);
    fflush(stdout);
  }
};

int main() {
  Board board;
  unsigned char message[2];
  do {
    board.idle_until_there_is_input();
    // Messages are written whole, so none is split.
    if (read(STDIN_FILENO, message, 2) != 2) return 0;
    board.obey(message[0], message[1]);
  } while (true);
}
