// The model of scenarios/greece.toml written for that one model, a replicate at a time, on Boost's binomial sampler.
// Usage: peer INPUTS REPLICATES. Prints CPU microseconds a replicate, then the mean and sd of deaths from day 60.
#include <algorithm>
#include <array>
#include <boost/random/binomial_distribution.hpp>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <string>

namespace {

constexpr int kAges = AGES, kDays = 365, kFirstCounted = 59;
constexpr int kLatent = 2, kInfectious = 6, kMildInfectious = 2;
constexpr double kMildFatalityRatio = 0.05;

// A stay of 0 days is for good. The delayed schedule's phases come first, then the standard one's.
struct Phase { int days; double leak; };
constexpr Phase kPhases[] = {{14, 1}, {26, 0.32}, {26, 0.38}, {26, 0.44}, {26, 0.5}, {0, 0.05}, {14, 1}, {21, 0.32}, {0, 0.05}};
constexpr int kScheduleStart[] = {0, 6, 9}, kLongestStay = 26;

struct Inputs {
  double people[kAges], recovered[kAges], sources[kAges], fatality[kAges], transmission[kAges][kAges];
  int first_doses[2][kDays][kAges];
} in;

// SplitMix64: about as cheap as a sound generator can be.
struct Bits {
  using result_type = std::uint64_t;
  result_type counter = 1;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }
  result_type operator()() {
    result_type z = counter += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
  }
} bits;

int Infect(int& people, double chance) {
  if (people == 0) return 0;
  const int infected = boost::random::binomial_distribution<int>(people, chance)(bits);
  people -= infected;
  return infected;
}

// One draw serves all of a phase's cohorts, which then leave by their share of its weight.
struct Stay {
  int people = 0;
  double weight = 0, cohorts[kLongestStay] = {};

  int Turn(int slot, int entering) {
    const double due = cohorts[slot];
    const int leaving = due > 0 ? std::min(people, static_cast<int>(due * people / weight + 0.5)) : 0;
    people -= leaving;
    weight = people > 0 ? weight - due : 0;
    if (people == 0) std::fill_n(cohorts, kLongestStay, 0.0);
    weight += cohorts[slot] = weight > 1e-6 ? entering * weight / people : entering;
    people += entering;
    return leaving;
  }
};

struct Group {
  int susceptible, infectious;
  std::array<int, 16> full{}, mild{};  // infections, by day modulo 16
  Stay stays[std::size(kPhases)];
};

double Deaths() {
  Group groups[kAges];
  for (int a = 0; a < kAges; a++) {
    groups[a].infectious = in.sources[a];
    groups[a].susceptible = in.people[a] - in.recovered[a] - in.sources[a];
  }

  double deaths = 0;
  for (int day = 0; day < kDays; day++) {
    double prevalence[kAges];
    for (int a = 0; a < kAges; a++) prevalence[a] = groups[a].infectious / in.people[a];

    for (int a = 0; a < kAges; a++) {
      Group& group = groups[a];
      double force = 0;
      for (int b = 0; b < kAges; b++) force += in.transmission[a][b] * prevalence[b];
      const double risk = -std::expm1(-force);

      group.full[day & 15] = Infect(group.susceptible, risk);
      int breakthroughs = 0;
      for (int schedule = 0; schedule < 2; schedule++) {
        int passing = std::min(in.first_doses[schedule][day][a], group.susceptible);
        group.susceptible -= passing;
        for (int p = kScheduleStart[schedule]; p < kScheduleStart[schedule + 1]; p++) {
          Stay& stay = group.stays[p];
          if (stay.people == 0 && passing == 0) continue;
          breakthroughs += Infect(stay.people, risk * kPhases[p].leak);
          if (kPhases[p].days == 0) stay.people += passing;
          else passing = stay.Turn(day % kPhases[p].days, passing);
        }
      }
      group.mild[day & 15] = breakthroughs;

      const int removed = group.full[(day - kLatent - kInfectious) & 15];
      const int removed_mild = group.mild[(day - kLatent - kMildInfectious) & 15];
      group.infectious += group.full[(day - kLatent) & 15] + group.mild[(day - kLatent) & 15] - removed - removed_mild;
      if (day >= kFirstCounted) deaths += in.fatality[a] * (removed + kMildFatalityRatio * removed_mild);
    }
  }
  return deaths;
}

template <typename T>
void Read(std::istream& file, T& value) { file >> value; }

template <typename T, std::size_t N>
void Read(std::istream& file, T (&values)[N]) { for (T& value : values) Read(file, value); }

}  // namespace

int main(int count, char** arguments) {
  std::ifstream file(count == 3 ? arguments[1] : "");
  for (auto* row : {&in.people, &in.recovered, &in.sources, &in.fatality}) Read(file, *row);
  Read(file, in.transmission);
  Read(file, in.first_doses);
  if (!file) {
    std::fputs("usage: peer INPUTS REPLICATES\n", stderr);
    return 2;
  }

  const int replicates = std::stoi(arguments[2]);
  double mean = 0, spread = 0;
  const std::clock_t start = std::clock();
  for (int done = 1; done <= replicates; done++) {
    const double deaths = Deaths(), surprise = deaths - mean;
    mean += surprise / done;
    spread += surprise * (deaths - mean);
  }
  const double micros = 1e6 * (std::clock() - start) / CLOCKS_PER_SEC / replicates;
  std::printf("%g %g %g\n", micros, mean, std::sqrt(spread / (replicates - 1)));
}
