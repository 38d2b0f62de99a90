// Ends the process soon after Ctrl-C or SIGTERM, even while Python is inside a long call and cannot act on it.
#pragma once

#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>

// Python writes the number of each signal to this descriptor as it arrives (signal.set_wakeup_fd). The thread needs
// no lock of Python's. It leaves Python some seconds to clean up and to end the process by itself.
inline void start_watchdog(int descriptor, double seconds, int status) {
  std::thread([=] {
    unsigned char number = 0;
    while (number != SIGINT && number != SIGTERM) {
      const auto count = read(descriptor, &number, 1);
      if (count == 0 || (count < 0 && errno != EINTR)) return;
    }
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
    static constexpr char message[] = "interrupted\n";
    [[maybe_unused]] const auto written = write(STDERR_FILENO, message, sizeof message - 1);
    std::_Exit(status);
  }).detach();
}
