#include "exact/text_model.hpp"

#include <optional>

#include "dynmesh/limits.hpp"

namespace dynmesh {
namespace {

/// A longer run of digits counts as several numbers.
constexpr std::size_t most_counter_digits = 18;
constexpr std::uint64_t number_end = 1'000'000'000'000'000'000;

struct Number {
  std::size_t start = 0;
  std::size_t digits = 0;
  std::uint64_t value = 0;
};

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

std::vector<Number> find_numbers(const std::string& text) {
  std::vector<Number> numbers;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!is_digit(text[at])) continue;
    if (at == 0 || !is_digit(text[at - 1]) || numbers.back().digits == most_counter_digits)
      numbers.push_back({at});
    numbers.back().value = numbers.back().value * 10 + (text[at] - '0');
    ++numbers.back().digits;
  }
  return numbers;
}

/// `text` with the values of `others` in place of its `numbers`, padded with zeros to the old widths.
std::string renumber(const std::string& text, const std::vector<Number>& numbers,
                     const std::vector<Number>& others) {
  std::string result;
  std::size_t copied = 0;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const std::string digits = std::to_string(others[i].value);
    result.append(text, copied, numbers[i].start - copied);
    result.append(std::max(numbers[i].digits, digits.size()) - digits.size(), '0').append(digits);
    copied = numbers[i].start + numbers[i].digits;
  }
  return result.append(text, copied);
}

bool is_renumbering(const std::string& text, const std::string& similar) {
  const std::vector<Number> numbers = find_numbers(similar);
  const std::vector<Number> others = find_numbers(text);
  return numbers.size() == others.size() && renumber(similar, numbers, others) == text;
}

}  // namespace

template <class Coder>
TextModel<Coder>::TextModel(std::string pool, MemoryLimit memory) : pool_(std::move(pool)), memory_(memory) {}

template <class Coder>
void TextModel<Coder>::remember(const std::string& text) {
  if constexpr (!Coder::reading) known_indices_[text] = known_.size();
  known_.push_back(text);
}

template <class Coder>
void TextModel<Coder>::hold(std::uint64_t bytes) {
  held_ += bytes;
  memory_.check(held_ + 2 * pool_.size() + known_.size() * sizeof(std::string), "the text");
}

template <class Coder>
void TextModel<Coder>::code_numbers(Coder& coder, RoleModels& models, std::string& value,
                                    const std::string& similar) {
  memory_.check(similar.size() * sizeof(Number), "the text");
  const std::vector<Number> numbers = find_numbers(similar);
  std::vector<Number> others = Coder::reading ? numbers : find_numbers(value);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const auto step = static_cast<std::int64_t>(others[i].value - numbers[i].value);
    const std::size_t after = std::min(numbers.size() - 1 - i, models.number_changes.size() - 1);
    if (!coder.bit(models.number_changes[after], step != 0)) continue;
    if (!coder.bit(models.same_step, step == models.last_step)) {
      models.last_step = models.step.code_signed(coder, step);
    }
    others[i].value = numbers[i].value + static_cast<std::uint64_t>(models.last_step);
    if (others[i].value >= number_end) throw_damaged("a number in a name is out of range");
  }
  value = renumber(similar, numbers, others);
}

template <class Coder>
void TextModel<Coder>::code_whole(Coder& coder, RoleModels& models, std::string& value) {
  const auto found = known_indices_.find(value);
  const bool known = found != known_indices_.end();
  if (coder.bit(models.known, known)) {
    const std::uint64_t age = models.age.code(coder, known ? known_.size() - 1 - found->second : 0);
    if (age >= known_.size()) throw_damaged("a reference to earlier text is out of range");
    value = known_[known_.size() - 1 - age];
    return;
  }
  if constexpr (!Coder::reading) pool_ += value;
  const std::uint64_t length = models.length.code(coder, value.size());
  if (length > pool_.size() - pool_used_) throw_damaged("the text ends early");
  value = pool_.substr(pool_used_, length);
  pool_used_ += length;
  remember(value);
}

template <class Coder>
void TextModel<Coder>::code_text(Coder& coder, TextRole role, std::string& value, const std::string& similar,
                                 bool changing) {
  RoleModels& models = roles_[static_cast<int>(role)];
  // Contents that alternate between frames are cheaper as references than as many changed numbers.
  const auto worth_renumbering = [&] {
    const bool stored = role == TextRole::material_content && known_indices_.contains(value);
    return !Coder::reading && !stored && is_renumbering(value, similar);
  };
  if (coder.bit(models.same[changing], value == similar)) {
    value = similar;
  } else if (coder.bit(models.renumbered, worth_renumbering())) {
    code_numbers(coder, models, value, similar);
  } else {
    code_whole(coder, models, value);
  }
  hold(value.size());
}

template <class Coder>
void TextModel<Coder>::code(Coder& coder, TextRole role, std::string& value, const std::string& similar) {
  code_text(coder, role, value, similar, false);
}

template <class Coder>
std::size_t TextModel<Coder>::code_count(Coder& coder, std::size_t count, std::size_t similar) {
  count = coder.bit(same_count_, count == similar)
              ? similar
              : count_.code_at_most(coder, count, limits::corners, "the length of a list");
  if constexpr (Coder::reading) coder.expect(count, "a list");
  hold(count * sizeof(MaterialFile));
  return count;
}

template <class Coder>
void TextModel<Coder>::code(Coder& coder, std::vector<Statement>& value,
                            const std::vector<Statement>& similar) {
  const std::size_t count = code_count(coder, value.size(), similar.size());
  const Statement none;
  std::array<std::optional<std::size_t>, 5> last_of_kind;
  for (std::size_t i = 0; i < count; ++i) {
    if (value.size() == i) value.emplace_back();
    if (changed_.size() == i) changed_.push_back(false);
    Statement& statement = value[i];
    const bool in_place =
        i < similar.size() &&
        coder.bit(same_place_, statement.kind == similar[i].kind && statement.element == similar[i].element);
    if (in_place) {
      statement.kind = similar[i].kind;
      statement.element = similar[i].element;
    } else {
      const Statement& before = i > 0 ? value[i - 1] : none;
      statement.kind = static_cast<StatementKind>(kinds_[static_cast<int>(before.kind)].code_at_most(
          coder, static_cast<std::uint32_t>(statement.kind), kinds_.size() - 1, "a statement's kind"));
      statement.element = before.element + gap_.code_at_most(coder, statement.element - before.element,
                                                             limits::corners, "a statement's place");
    }
    std::optional<std::size_t>& last = last_of_kind[static_cast<int>(statement.kind)];
    const Statement& like = in_place ? similar[i] : last ? value[*last] : none;
    code_text(coder, TextRole::statement, statement.text, like.text, changed_[i]);
    changed_[i] = statement.text != like.text;
    last = i;
  }
  value.resize(count);
}

template <class Coder>
void TextModel<Coder>::code(Coder& coder, std::vector<MaterialFile>& value,
                            const std::vector<MaterialFile>& similar) {
  const std::size_t count = code_count(coder, value.size(), similar.size());
  const MaterialFile none;
  for (std::size_t i = 0; i < count; ++i) {
    if (value.size() == i) value.emplace_back();
    const MaterialFile& like = i < similar.size() ? similar[i] : none;
    code(coder, TextRole::material_name, value[i].name, like.name);
    code(coder, TextRole::material_content, value[i].content, like.content);
  }
  value.resize(count);
}

template <class Coder>
void TextModel<Coder>::code(Coder& coder, std::vector<std::string>& value,
                            const std::vector<std::string>& similar) {
  const std::size_t count = code_count(coder, value.size(), similar.size());
  const std::string none;
  for (std::size_t i = 0; i < count; ++i) {
    if (value.size() == i) value.emplace_back();
    code(coder, TextRole::line, value[i], i < similar.size() ? similar[i] : none);
  }
  value.resize(count);
}

template class TextModel<RangeEncoder>;
template class TextModel<RangeDecoder>;

}  // namespace dynmesh
