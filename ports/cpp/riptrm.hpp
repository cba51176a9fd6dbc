// Turns C++17 functions into a port that `riptrm verify --port` can check. It needs only the standard library.
//
// Your functions may take and return Eigen matrices (of any scalar, size and storage order), std::vector or std::array.
// A plain vector holds a matrix row by row, and a point of a product is one flat vector.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <iostream>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace riptrm {

/// Throw it to skip a case. Any other exception is a violation.
struct NotImplemented : std::runtime_error {
  using std::runtime_error::runtime_error;
};

namespace detail {
template <class T, class = void>
constexpr bool isEigen = false;
template <class T>
constexpr bool isEigen<T, std::void_t<typename T::PlainObject>> = true;
template <class T, class = void>
constexpr bool isMatrix = false;
template <class T>
constexpr bool isMatrix<T, std::enable_if_t<std::is_same_v<T, typename T::PlainObject>>> = true;
template <class T>
constexpr bool isList = false;
template <class T>
constexpr bool isList<std::vector<T>> = std::is_arithmetic_v<T>;
template <class T, std::size_t N>
constexpr bool isList<std::array<T, N>> = std::is_arithmetic_v<T>;

inline void require(bool holds, const std::string& complaint) {
  if (!holds) throw std::invalid_argument(complaint);
}
}  // namespace detail

/// Numbers, row by row. It converts to and from Eigen matrices and plain vectors.
struct Array {
  std::vector<double> data;
  int cols = 1;

  Array() = default;
  Array(double number) : data{number} {}
  Array(std::initializer_list<double> numbers) : data(numbers) {}
  Array(std::vector<double> numbers, int columns) : data(std::move(numbers)), cols(columns) {}
  template <class T, std::enable_if_t<detail::isEigen<T> || detail::isList<T>, int> = 0>
  Array(const T& value) {
    if constexpr (detail::isList<T>) {
      data.assign(value.begin(), value.end());
    } else {
      const typename T::PlainObject matrix = value;
      cols = std::max(1, int(matrix.cols()));
      for (int k = 0; k < matrix.size(); ++k) data.push_back(matrix(k / cols, k % cols));
    }
  }

  int size() const { return int(data.size()); }
  double operator[](int k) const { return data.at(k); }
  double number() const {
    expect(1);
    return data[0];
  }
  void expect(int count) const {
    if (size() != count)
      throw std::invalid_argument("expected " + std::to_string(count) + " numbers, got " + std::to_string(size()));
  }

  template <class T>
  T as() const {
    if constexpr (std::is_same_v<T, Array>) {
      return *this;
    } else if constexpr (std::is_arithmetic_v<T>) {
      return T(number());
    } else if constexpr (detail::isList<T>) {
      T list{};
      if constexpr (std::is_same_v<T, std::vector<typename T::value_type>>) list.resize(data.size());
      expect(int(list.size()));
      std::copy(data.begin(), data.end(), list.begin());
      return list;
    } else {
      static_assert(detail::isMatrix<T>, "take an Eigen::Matrix, a std::vector or a std::array");
      const int fixedRows = T::RowsAtCompileTime, fixedCols = T::ColsAtCompileTime;
      const int columns = fixedCols > 0 ? fixedCols : fixedRows > 0 ? std::max(1, size() / fixedRows) : cols;
      const int rows = fixedRows > 0 ? fixedRows : size() / columns;
      expect(rows * columns);
      T matrix;
      matrix.resize(rows, columns);
      for (int k = 0; k < size(); ++k) matrix(k / columns, k % columns) = typename T::Scalar(data[k]);
      return matrix;
    }
  }
  template <class T, std::enable_if_t<detail::isMatrix<T> || detail::isList<T>, int> = 0>
  operator T() const {
    return as<T>();
  }
};

/// Holds any function of N arrays or numbers. Its parameters must have types, not `auto`.
template <std::size_t N>
class Function {
 public:
  Function() = default;
  template <class F, class = decltype(std::function{std::declval<F>()}),
            std::enable_if_t<!std::is_same_v<F, Function>, int> = 0>
  Function(F function) : call(adapt(std::function{std::move(function)}, std::make_index_sequence<N>())) {}
  template <class... Arguments>
  Array operator()(const Arguments&... arguments) const {
    static_assert(sizeof...(Arguments) == N, "wrong number of arguments");
    if (!call) throw NotImplemented("a function is not implemented");
    return call({Array(arguments)...});
  }
  explicit operator bool() const { return bool(call); }

  std::function<Array(const std::vector<Array>&)> call;

 private:
  template <class Result, class... Parameters, std::size_t... K>
  static auto adapt(std::function<Result(Parameters...)> function, std::index_sequence<K...>) {
    static_assert(sizeof...(Parameters) == N, "this function has the wrong number of parameters");
    return [function]([[maybe_unused]] const std::vector<Array>& arrays) {
      // The arguments outlive the result, which may be an Eigen expression that refers to them.
      std::tuple<std::decay_t<Parameters>...> arguments{arrays[K].template as<std::decay_t<Parameters>>()...};
      return Array(std::apply(function, arguments));
    };
  }
};

/// JSON as the protocol uses it. `text` is a string's contents, and a list or an object has `items`.
struct Json {
  double number = 0;
  std::string text;
  std::vector<std::string> keys;
  std::vector<Json> items;
  char type = '0';  // or '"', '[' or '{'. null is the number NaN.

  const Json* find(const std::string& key) const {
    const auto found = std::find(keys.begin(), keys.end(), key);
    return found == keys.end() ? nullptr : &items[found - keys.begin()];
  }
  const Json& operator[](const std::string& key) const {
    if (!find(key)) throw std::invalid_argument("the field \"" + key + "\" is missing");
    return *find(key);
  }
  Array array(int cols = 1) const {
    if (type == '0') return number;
    std::vector<double> numbers;
    for (const Json& item : items)
      for (double entry : item.array().data) numbers.push_back(entry);
    return Array(numbers, cols);
  }

  static Json parse(const std::string& source) {
    const char* at = source.c_str();
    Json value = read(at, 0);
    detail::require(peek(at) == 0, "not JSON");
    return value;
  }

 private:
  static char peek(const char*& at) {
    while (*at == ' ' || *at == '\t' || *at == '\r' || *at == '\n') ++at;
    return *at;
  }
  static void take(const char*& at, char wanted) {
    if (peek(at) != wanted) throw std::invalid_argument("not JSON");
    ++at;
  }
  static unsigned long readUnit(const char*& at) {
    std::string digits;
    while (digits.size() < 4 && at[1]) digits += *++at;
    return std::stoul(digits, nullptr, 16);
  }
  static std::string readText(const char*& at) {
    static const std::string letters = "bfnrt", controls = "\b\f\n\r\t";
    std::string text;
    for (take(at, '"'); *at && *at != '"'; ++at) {
      if (*at != '\\' || !at[1])
        text += *at;
      else if (*++at != 'u')
        text += letters.find(*at) < 5 ? controls[letters.find(*at)] : *at;
      else {
        unsigned long point = readUnit(at);
        if (point >> 10 == 0x36 && at[1] == '\\' && at[2] == 'u')  // A surrogate pair.
          point = 0x10000 + ((point & 0x3ff) << 10) + (readUnit(at += 2) & 0x3ff);
        // As UTF-8.
        const int more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
        text += char(more ? 0xff80 >> more | point >> 6 * more : point);
        for (int k = more - 1; k >= 0; --k) text += char(0x80 | (point >> 6 * k & 0x3f));
      }
    }
    take(at, '"');
    return text;
  }
  static Json read(const char*& at, int depth) {
    if (depth > 200) throw std::invalid_argument("not JSON");
    Json value;
    const char first = peek(at);
    if (first == '"') {
      value.type = first;
      value.text = readText(at);
      return value;
    }
    if (first == '[' || first == '{') {
      const char last = first == '[' ? ']' : '}';
      for (value.type = *at++; peek(at) != last;) {
        if (!value.items.empty()) take(at, ',');
        if (first == '{') {
          value.keys.push_back(readText(at));
          take(at, ':');
        }
        value.items.push_back(read(at, depth + 1));
      }
      ++at;
      return value;
    }
    char* end;
    value.number = std::strtod(at, &end);
    if (end != at) {
      at = end;
      return value;
    }
    for (const std::string word : {"true", "false", "null"})
      if (std::mismatch(word.begin(), word.end(), at).first == word.end()) {
        at += word.size();
        value.number = word == "null" ? NAN : word == "true";
        return value;
      }
    throw std::invalid_argument("not JSON");
  }
};

/// A manifold as the protocol names it, such as {"stiefel", 4, 2}. Sizes that its kind lacks are 0.
struct Spec {
  std::string kind;
  int n = 0, p = 0, rank = 0;
  std::vector<Spec> factors = {};  ///< of a "product"
  std::string name = {};           ///< of an "own" manifold

  static Spec own(const std::string& name) { return {"own", 0, 0, 0, {}, name}; }
  static Spec product(const std::vector<Spec>& factors) { return {"product", 0, 0, 0, factors}; }
  static Spec from(const Json& json) {
    const auto size = [&](const char* key) { return json.find(key) ? int(json[key].number) : 0; };
    Spec spec{json["kind"].text, size("n"), size("p"), size("rank")};
    if (spec.kind == "own") spec.name = json["name"].text;
    if (spec.kind == "euclidean") spec.p = std::max(1, spec.p);
    if (spec.kind == "product")
      for (const Json& factor : json["factors"].items) spec.factors.push_back(from(factor));
    return spec;
  }
  int cols() const {
    return kind == "symmetric" || kind == "skew" || kind == "spd" || kind == "rotations" ? n : std::max(1, p);
  }
  int size() const {
    int total = (n + (kind == "hyperbolic")) * cols();
    for (const Spec& factor : factors) total += factor.size();
    return total;
  }
};

/// Set those that you have. Tangent vectors and Euclidean derivatives have the shape of a point.
struct Manifold {
  std::optional<int> dimension;
  Function<3> inner;                          ///< (x, u, v)
  Function<2> project, gradient;              ///< (x, a) and (x, egrad)
  Function<2> retract, exp;                   ///< (x, v)
  Function<2> inverseRetract, log, distance;  ///< (x, z)
  Function<3> transport, vectorTransport;     ///< (x, v, w)
  Function<4> hessian;                        ///< (x, egrad, ehess, v)
};

/// A manifold that the suite has no formula for: `inner`, `project` and `retract` define it.
struct OwnManifold {
  Manifold manifold;
  std::vector<Array> points;  ///< One or more, the simplest first. Arguments arrive in the shape of the first.
  double reach = 1;       ///< Within twice this distance of them all is defined, and geodesics this long are shortest.
  bool quotient = false;  ///< Points are representatives, and `project` gives the horizontal space.
};

/// A function with its Riemannian gradient(x) and hessian(x, v).
struct OwnFunction {
  Spec manifold;
  Function<1> value, gradient = {};
  Function<2> hessian = {};
  std::vector<Array> points = {};  ///< Where to begin, if it is not defined everywhere.
};

namespace detail {
inline double dot(const Array& a, const Array& b) {
  b.expect(a.size());
  double sum = 0;
  for (int k = 0; k < a.size(); ++k) sum += a[k] * b[k];
  return sum;
}

/// A·v, for a matrix with v's size as its number of columns.
inline Array times(const Array& A, const Array& v, int cols = 1) {
  require(v.size() > 0 && A.size() % v.size() == 0, "a Jacobian has the wrong size");
  std::vector<double> product(A.size() / v.size());
  for (int k = 0; k < A.size(); ++k) product[k / v.size()] += A[k] * v[k % v.size()];
  return Array(product, cols);
}

/// The δ that brings Jδ nearest to v, by modified Gram-Schmidt on [J v].
inline Array leastSquares(const Array& J, const Array& v) {
  const int count = J.size() / v.size();
  std::vector<Array> columns(count);
  for (int k = 0; k < J.size(); ++k) columns[k % count].data.push_back(J[k]);
  columns.push_back(v);
  std::vector<std::vector<double>> shares(count, std::vector<double>(count + 1));
  for (int i = 0; i < count; ++i)
    for (int j = i + 1; j <= count; ++j) {
      shares[i][j] = dot(columns[i], columns[j]) / dot(columns[i], columns[i]);
      for (int k = 0; k < v.size(); ++k) columns[j].data[k] -= shares[i][j] * columns[i][k];
    }
  std::vector<double> delta(count);
  for (int i = count - 1; i >= 0; --i) {
    delta[i] = shares[i][count];
    for (int j = i + 1; j < count; ++j) delta[i] -= shares[i][j] * delta[j];
  }
  return delta;
}
}  // namespace detail

/// A manifold whose tangents are `size` minimal coordinates, as in Ceres, GTSAM and Sophus.
struct PlusMinus {
  int size;
  Function<2> plus;                ///< (x, delta)
  Function<2> minus = {};          ///< (z, x): the delta with plus(x, delta) = z
  Function<1> plusJacobian = {};   ///< (x): in delta, at 0, with a row for each number of x. Default: by differences.
  Function<1> minusJacobian = {};  ///< (x): in z, at x. Default: the pseudo-inverse of the other.
  bool geodesic = false;           ///< plus and minus are exp and log, and not only a retraction and its inverse.
  bool coordinateMetric = false;   ///< The metric is delta·delta, and not that of the velocities in x's own numbers.

  Array jacobian(const Array& x) const {
    if (plusJacobian) {
      const Array J = plusJacobian(x);
      J.expect(x.size() * size);
      return J;
    }
    // Central differences of eighth order, for a plus that bends over a length of about 1.
    const double step = 1. / 64, weights[] = {4. / 5, -1. / 5, 4. / 105, -1. / 280};
    std::vector<double> J(x.size() * size);
    for (int j = 0; j < size; ++j)
      for (int k = 0; k < 4; ++k) {
        std::vector<double> ahead(size), behind(size);
        ahead[j] = (k + 1) * step;
        behind[j] = -ahead[j];
        const Array a = plus(x, ahead), b = plus(x, behind);
        for (int i = 0; i < x.size(); ++i) J[i * size + j] += weights[k] * (a[i] - b[i]) / step;
      }
    return Array(J, size);
  }
  Array velocity(const Array& x, const Array& delta) const { return detail::times(jacobian(x), delta, x.cols); }
  Array coordinates(const Array& x, const Array& v) const {
    return minusJacobian ? detail::times(minusJacobian(x), v) : detail::leastSquares(jacobian(x), v);
  }

  /// The same manifold with velocities for tangents, as the protocol has them.
  operator Manifold() const {
    const PlusMinus self = *this;
    const auto measured = [self](const Array& x, const Array& delta) {
      return self.coordinateMetric ? delta : self.velocity(x, delta);
    };
    Manifold m;
    m.dimension = size;
    m.inner = [=](Array x, Array u, Array v) {
      return detail::dot(measured(x, self.coordinates(x, u)), measured(x, self.coordinates(x, v)));
    };
    m.project = [=](Array x, Array a) { return self.velocity(x, self.coordinates(x, a)); };
    m.retract = [=](Array x, Array v) { return self.plus(x, self.coordinates(x, v)); };
    if (minus) m.inverseRetract = [=](Array x, Array z) { return self.velocity(x, self.minus(z, x)); };
    if (geodesic) {
      m.exp = m.retract;
      m.log = m.inverseRetract;
    }
    if (geodesic && minus)
      m.distance = [=](Array x, Array z) {
        const Array v = measured(x, self.minus(z, x));
        return std::sqrt(detail::dot(v, v));
      };
    return m;
  }
};

/// options["radius0"] is a number, as is every option but the step. `secondOrder` is 0 or 1.
struct Options {
  Json json;
  double operator[](const std::string& name) const { return json[name].number; }
  std::string step() const { return json["step"].text; }
};

/// One inner iteration: the state as it began, the step, and trial = R_x(d). With no constraints, give 0 and {} for mu
/// and y.
struct Record {
  double mu, radius;
  Array x, y, d, trial;
};
using Recorder = std::function<void(const Record&)>;

struct Iterate {
  Array x, y = {};
};

/// With `accepts`, y may be {}.
struct Solution {
  Array x, y;
  std::string status;  ///< "converged", "limit" or "stalled". With `accepts`, also "infeasible", "unbounded" or "failed".
  std::optional<double> value = {};
  std::optional<int> iterations = {};
  std::vector<Iterate> iterates = {};
};

/// Any of these may be left out.
struct Barrier {
  std::optional<Array> merit, c, Hd, dy;
};

namespace detail {
/// Text that is JSON already.
struct Raw {
  std::string text;
};
using Fields = std::vector<std::pair<std::string, Raw>>;

inline Raw json(const Raw& raw) { return raw; }
inline Raw json(double number) {
  if (!std::isfinite(number)) return {std::isnan(number) ? "NaN" : number > 0 ? "Infinity" : "-Infinity"};
  char digits[32];
  std::snprintf(digits, sizeof digits, "%.17g", number);
  return {digits};
}
inline Raw json(const std::string& text) {
  std::string quoted = "\"";
  for (unsigned char letter : text) {
    char escaped[8];
    std::snprintf(escaped, sizeof escaped, letter < 32 || letter == '"' || letter == '\\' ? "\\u%04x" : "%c", letter);
    quoted += escaped;
  }
  return {quoted + '"'};
}
inline Raw json(const Array& array);
inline Raw json(const Spec& spec);
template <class T>
Raw json(const std::vector<T>& items) {
  std::string text;
  for (const T& item : items) text += (text.empty() ? "" : ",") + json(item).text;
  return {'[' + text + ']'};
}
inline Raw json(const Array& array) { return json(array.data); }
inline Raw flag(bool value) { return {value ? "true" : "false"}; }
inline Raw object(const Fields& fields) {
  std::string text;
  for (const auto& [key, value] : fields) text += (text.empty() ? "\"" : ",\"") + key + "\":" + value.text;
  return {'{' + text + '}'};
}
inline Raw json(const Spec& spec) {
  Fields fields{{"kind", json(spec.kind)}};
  if (spec.kind == "own") fields.push_back({"name", json(spec.name)});
  if (spec.kind == "product") fields.push_back({"factors", json(spec.factors)});
  for (const auto& [key, size] :
       {std::pair{"n", spec.n}, {"p", spec.kind == "euclidean" ? spec.cols() : spec.p}, {"rank", spec.rank}})
    if (size > 0) fields.push_back({key, json(size)});
  return object(fields);
}
inline Raw json(const Record& r) {
  return object({{"mu", json(r.mu)},
                 {"radius", json(r.radius)},
                 {"x", json(r.x)},
                 {"y", json(r.y)},
                 {"d", json(r.d)},
                 {"trial", json(r.trial)}});
}
inline Fields fieldsOf(const Iterate& point, bool withEmptyY = false) {
  Fields fields{{"x", json(point.x)}};
  if (withEmptyY || point.y.size() > 0) fields.push_back({"y", json(point.y)});
  return fields;
}
inline Fields fieldsOf(const Solution& s, bool withEmptyY = true) {
  Fields fields = fieldsOf(Iterate{s.x, s.y}, withEmptyY);
  fields.push_back({"status", json(s.status)});
  if (s.value) fields.push_back({"value", json(*s.value)});
  if (s.iterations) fields.push_back({"iterations", json(*s.iterations)});
  std::vector<Raw> iterates;
  for (const Iterate& point : s.iterates) iterates.push_back(object(fieldsOf(point)));
  if (!iterates.empty()) fields.push_back({"iterates", json(iterates)});
  return fields;
}

/// The first newline ends any line that the port's own printing has left unfinished.
inline void send(const Raw& message) { std::cout << '\n' + message.text << std::endl; }

/// Asks the suite about the functions that came as callbacks, and keeps its answers at the last point.
///
/// A question about one function is asked of all the constraints too, which saves round trips. The objective is never
/// added, since a solver may have promised to evaluate it only where the constraints hold.
class Evaluations {
 public:
  std::vector<int> constraints;

  /// `kind` is "values", "gradients" or "hessians".
  Array get(const std::string& kind, int k, const Array& x, const Array& v, int cols) {
    if (x.data != at) known.clear();
    at = x.data;
    if (kind == "hessians" && v.data != std::exchange(along, v.data)) known.erase(kind);
    if (!known[kind].count(k)) {
      std::vector<int> group{k};
      std::remove_copy(constraints.begin(), constraints.end(), std::back_inserter(group), k);
      // Up to 200 entries, gradients cost less to send unasked than a round trip does.
      const bool both = kind == "gradients" || (kind == "values" && group.size() * at.size() <= 200);
      const auto kinds = both ? std::vector<std::string>{"values", "gradients"} : std::vector{kind};
      Fields params{{"x", json(x)}};
      if (v.size() > 0) params.push_back({"v", json(v)});
      for (const std::string& each : kinds) params.push_back({each, json(group)});
      const Json result = ask(object(params));
      for (const std::string& each : kinds)
        for (std::size_t i = 0; i < group.size(); ++i) known[each][group[i]] = result[each].items.at(i).array();
    }
    return Array(known[kind][k].data, cols);
  }

 private:
  std::vector<double> at, along;
  std::map<std::string, std::map<int, Array>> known;
  int asked = 0;

  Json ask(const Raw& params) {
    const Raw id = json("e" + std::to_string(++asked));
    send(object({{"jsonrpc", {"\"2.0\""}}, {"id", id}, {"method", {"\"evaluate\""}}, {"params", params}}));
    std::string line;
    // The suite has gone, and a solver that catches errors must not go on asking.
    if (!std::getline(std::cin, line)) std::exit(0);
    const Json response = Json::parse(line);
    if (response.find("error")) throw std::runtime_error("evaluate: " + response["error"]["message"].text);
    return response["result"];
  }
};
}  // namespace detail

/// A polynomial or a callback, with value(x), its Euclidean gradient(x), and hessian(x, v), the Euclidean Hessian
/// applied to v. Without v, hessian(x) is the whole matrix. A callback is NaN where it is not defined.
class SmoothFunction {
 public:
  SmoothFunction() = default;
  explicit SmoothFunction(const Json& stated, std::shared_ptr<detail::Evaluations> evaluations = {}) {
    if (stated.find("callback")) {
      k = int(stated["callback"].number);
      suite = std::move(evaluations);
    } else {
      for (const Json& term : stated["polynomial"].items) terms.push_back(term.array());
    }
  }
  double value(const Array& x) const {
    if (suite) return suite->get("values", k, x, {}, 1).number();
    double sum = 0;
    for (const Array& term : terms) sum += without(term, x, 0, 0);
    return sum;
  }
  Array gradient(const Array& x) const {
    if (suite) return suite->get("gradients", k, x, {}, x.cols);
    Array sum(std::vector<double>(x.size()), x.cols);
    for (const Array& term : terms)
      for (int i = 1; i < term.size(); ++i) sum.data.at(int(term[i])) += without(term, x, i, 0);
    return sum;
  }
  Array hessian(const Array& x, const Array& v) const {
    if (suite) return suite->get("hessians", k, x, v, x.cols);
    Array sum(std::vector<double>(x.size()), x.cols);
    forEachSecondDerivative(x, [&](int i, int j, double amount) { sum.data.at(i) += amount * v[j]; });
    return sum;
  }
  Array hessian(const Array& x) const {
    if (suite) return suite->get("hessians", k, x, {}, x.size());
    Array sum(std::vector<double>(x.size() * x.size()), x.size());
    forEachSecondDerivative(x, [&](int i, int j, double amount) { sum.data.at(i * x.size() + j) += amount; });
    return sum;
  }

 private:
  std::vector<Array> terms;
  int k = 0;
  std::shared_ptr<detail::Evaluations> suite;

  /// The term's value with its factors in places i and j left out.
  static double without(const Array& term, const Array& x, int i, int j) {
    double product = term[0];
    for (int place = 1; place < term.size(); ++place)
      if (place != i && place != j) product *= x[int(term[place])];
    return product;
  }
  template <class Add>
  void forEachSecondDerivative(const Array& x, const Add& add) const {
    for (const Array& term : terms)
      for (int i = 1; i < term.size(); ++i)
        for (int j = 1; j < term.size(); ++j)
          if (i != j) add(int(term[i]), int(term[j]), without(term, x, i, j));
  }
};
/// A port that accepts no callbacks is sent nothing else.
using Polynomial = SmoothFunction;

/// Minimise `objective` over `manifold`, with every function in `constraints` at least 0.
struct Problem {
  Spec spec;
  Manifold manifold;
  SmoothFunction objective;
  std::vector<SmoothFunction> constraints;
  std::vector<bool> equality = {};  ///< For each constraint, whether it must be 0 instead.
  Array lower = {}, upper = {};     ///< Bounds in the shape of a point, infinite where there is none.

  /// The value of each constraint.
  Array values(const Array& x) const {
    Array column;
    for (const SmoothFunction& g : constraints) column.data.push_back(g.value(x));
    return column;
  }
  /// A row for each constraint: its Euclidean gradient.
  Array jacobian(const Array& x) const {
    Array rows(std::vector<double>(), x.size());
    for (const SmoothFunction& g : constraints)
      for (double entry : g.gradient(x).data) rows.data.push_back(entry);
    return rows;
  }
};

namespace detail {
/// A list that counts as given once it is assigned, even as {}. A std::optional would take that to mean none.
struct Declared {
  std::optional<std::vector<std::string>> names;
  Declared& operator=(std::initializer_list<std::string> given) {
    names = given;
    return *this;
  }
};

/// Each method of a manifold, with the fields of the request that it receives.
inline auto methodsOf(Manifold& m) {
  struct Method {
    decltype(Function<1>::call)* call;
    std::vector<std::string> arguments;
  };
  return std::map<std::string, Method>{
      {"inner", {&m.inner.call, {"x", "u", "v"}}},
      {"project", {&m.project.call, {"x", "a"}}},
      {"retract", {&m.retract.call, {"x", "v"}}},
      {"exp", {&m.exp.call, {"x", "v"}}},
      {"inverseRetract", {&m.inverseRetract.call, {"x", "z"}}},
      {"log", {&m.log.call, {"x", "z"}}},
      {"distance", {&m.distance.call, {"x", "z"}}},
      {"transport", {&m.transport.call, {"x", "v", "w"}}},
      {"vectorTransport", {&m.vectorTransport.call, {"x", "v", "w"}}},
      {"gradient", {&m.gradient.call, {"x", "egrad"}}},
      {"hessian", {&m.hessian.call, {"x", "egrad", "ehess", "v"}}},
  };
}

/// The product has the methods that every factor has.
inline Manifold product(std::vector<Manifold> factors, const std::vector<Spec>& specs) {
  Manifold whole;
  whole.dimension = 0;
  for (const Manifold& m : factors)
    whole.dimension = whole.dimension && m.dimension ? std::optional(*whole.dimension + *m.dimension) : std::nullopt;
  for (auto& method : methodsOf(whole)) {
    std::vector<decltype(Function<1>::call)> calls;
    for (Manifold& m : factors) calls.push_back(*methodsOf(m).at(method.first).call);
    if (std::count(calls.begin(), calls.end(), nullptr) > 0) continue;
    *method.second.call = [calls, specs, name = method.first](const std::vector<Array>& arrays) {
      Array joined;
      int start = 0;
      for (std::size_t k = 0; k < calls.size(); start += specs[k++].size()) {
        std::vector<Array> parts;
        for (const Array& a : arrays) {
          require(a.size() >= start + specs[k].size(), "too few numbers for this product");
          parts.emplace_back(std::vector<double>(a.data.begin() + start, a.data.begin() + start + specs[k].size()),
                             specs[k].cols());
        }
        for (double number : calls[k](parts).data) joined.data.push_back(number);
      }
      if (name == "inner") return Array(dot(joined, std::vector<double>(joined.size(), 1)));
      return name == "distance" ? Array(std::sqrt(dot(joined, joined))) : joined;
    };
  }
  return whole;
}

template <class Map>
const auto& provided(const Map& map, const std::string& name) {
  if (!map.count(name)) throw NotImplemented(name + " is not implemented");
  return map.at(name);
}
}  // namespace detail

/// Fill in any subset, and end `main` with `return port.serve();`.
struct Port {
  std::string name;
  /// For each kind, the manifold of any size.
  std::map<std::string, std::function<Manifold(const Spec&)>> manifolds = {};
  /// Whether it is also sent products of those.
  bool products = false;
  /// Manifolds of fixed size, in place of `manifolds`. No other size is then sent.
  std::vector<std::pair<Spec, Manifold>> instances = {};
  std::map<std::string, OwnManifold> ownManifolds = {};
  std::map<std::string, OwnFunction> ownFunctions = {};
  /// step(H, c, radius). An empty one stands for a step that only `solve` has.
  std::map<std::string, Function<3>> steps = {};
  std::function<Barrier(const Problem&, Array x, Array y, double mu, Array d)> barrier = {};
  std::function<Array(Array y, Array dy, Array g, double mu, const Options&)> clip = {};
  std::function<Solution(const Problem&, Array x, Array y, const Options&, const Recorder&)> solve = {};
  std::vector<std::string> ownRules = {}, firstOrderRetractions = {}, notes = {};
  bool constraints = true;
  std::string precision = "double";  ///< or "single"
  std::optional<double> accuracy = {};
  /// For any constrained solver: assign any, even none, of {"equalities", "bounds", "anyStart", "callbacks"}.
  detail::Declared accepts = {};
  std::vector<std::string> promises = {};       ///< Any of "withinBounds", "feasible", "secondOrder" and "superlinear".
  bool inequalities = true;                     ///< false if it takes only equalities or bounds.
  std::map<std::string, double> timeouts = {};  ///< In seconds, for "request" and "solve".
  /// (H, c, radius, P): steps["tcg"] with a preconditioner, which keeps to d·P⁻¹d ≤ radius².
  Function<4> preconditioned = {};

  Manifold manifold(const Spec& spec) const {
    if (spec.kind == "own") return detail::provided(ownManifolds, spec.name).manifold;
    for (const auto& instance : instances)
      if (detail::json(instance.first).text == detail::json(spec).text) return instance.second;
    if (spec.kind != "product") return detail::provided(manifolds, spec.kind)(spec);
    std::vector<Manifold> factors;
    for (const Spec& factor : spec.factors) factors.push_back(manifold(factor));
    return detail::product(factors, spec.factors);
  }

  /// `source` is a riptrm-problem/1 in polynomials.
  Problem problem(const Json& source) const {
    const Spec spec = Spec::from(source["manifold"]);
    const auto evaluations = std::make_shared<detail::Evaluations>();
    Problem posed{spec, manifold(spec), SmoothFunction(source["objective"], evaluations), {}};
    if (source.find("constraints"))
      for (const Json& g : source["constraints"].items) {
        if (g.find("callback")) evaluations->constraints.push_back(int(g["callback"].number));
        posed.constraints.emplace_back(g, evaluations);
        posed.equality.push_back(g.find("equality") && g["equality"].number == 1);
      }
    const int size = spec.kind == "own" ? ownManifolds.at(spec.name).points.at(0).size() : spec.size();
    const auto bounds = [&](const char* side, double none) {
      Array given = source.find(side) ? source[side].array() : Array(std::vector<double>(size, none), 1);
      for (double& bound : given.data) bound = std::isnan(bound) ? none : bound;
      return Array(given.data, colsOf(spec));
    };
    posed.lower = bounds("lower", -HUGE_VAL);
    posed.upper = bounds("upper", HUGE_VAL);
    return posed;
  }

  /// Answers requests until standard input ends.
  int serve() const {
    for (std::string line; std::getline(std::cin, line);)
      if (line.find_first_not_of(" \t\r") != line.npos) detail::send(respond(line));
    return 0;
  }

 private:
  using Raw = detail::Raw;

  Raw respond(const std::string& line) const {
    using namespace detail;
    Raw id{"null"};
    int code = -32700;
    const auto reply = [&](const char* key, const Raw& value) {
      return object({{"jsonrpc", {"\"2.0\""}}, {"id", id}, {key, value}});
    };
    const auto refuse = [&](const std::string& message) {
      return reply("error", object({{"code", json(code)}, {"message", json(message)}}));
    };
    try {
      const Json request = Json::parse(line);
      code = -32600;
      require(request.find("id") && request.find("method") && request["method"].type == '"',
              "not a request with an id and a method");
      id = request["id"].type == '"' ? json(request["id"].text) : json(request["id"].number);
      code = -32000;
      return reply("result", answer(request["method"].text, request.find("params") ? request["params"] : Json()));
    } catch (const NotImplemented& error) {
      code = -32601;
      return refuse(error.what());
    } catch (const std::exception& error) {
      return refuse(error.what());
    } catch (...) {
      return refuse("an exception that is no std::exception");
    }
  }

  Raw describe() const {
    using namespace detail;
    require(instances.empty() || manifolds.empty(), "a port has either manifolds or instances, not both");
    std::vector<std::string> kinds, stepNames;
    std::vector<Spec> fixed;
    std::vector<Raw> own, functions;
    for (const auto& entry : manifolds) kinds.push_back(entry.first);
    if (products && instances.empty()) kinds.push_back("product");
    for (const auto& [spec, _] : instances) {
      fixed.push_back(spec);
      if (!std::count(kinds.begin(), kinds.end(), spec.kind)) kinds.push_back(spec.kind);
    }
    for (const auto& entry : steps) stepNames.push_back(entry.first);
    for (const auto& [key, m] : ownManifolds)
      own.push_back(object(
          {{"name", json(key)}, {"points", json(m.points)}, {"reach", json(m.reach)}, {"quotient", flag(m.quotient)}}));
    for (const auto& [key, f] : ownFunctions) {
      Fields fields{{"name", json(key)}, {"manifold", json(f.manifold)}};
      if (!f.points.empty()) fields.push_back({"points", json(f.points)});
      functions.push_back(object(fields));
    }
    Fields fields{{"protocol", json(1)},
                  {"name", json(name)},
                  {"manifolds", json(kinds)},
                  {"steps", json(stepNames)},
                  {"firstOrderRetractions", json(firstOrderRetractions)},
                  {"notes", json(notes)},
                  {"ownRules", json(ownRules)},
                  {"constraints", flag(constraints)}};
    if (precision != "double") fields.push_back({"precision", json(precision)});
    if (accuracy) fields.push_back({"accuracy", json(*accuracy)});
    if (accepts.names) fields.push_back({"accepts", json(*accepts.names)});
    if (!promises.empty()) fields.push_back({"promises", json(promises)});
    if (!inequalities) fields.push_back({"inequalities", flag(false)});
    if (preconditioned) fields.push_back({"preconditioned", flag(true)});
    Fields limits;
    for (const auto& [key, seconds] : timeouts) limits.push_back({key, json(seconds)});
    if (!limits.empty()) fields.push_back({"timeouts", object(limits)});
    if (!fixed.empty()) fields.push_back({"instances", json(fixed)});
    if (!own.empty()) fields.push_back({"ownManifolds", json(own)});
    if (!functions.empty()) fields.push_back({"ownFunctions", json(functions)});
    return object(fields);
  }

  int colsOf(const Spec& spec) const {
    return spec.kind == "own" ? detail::provided(ownManifolds, spec.name).points.at(0).cols : spec.cols();
  }

  Raw answer(const std::string& method, const Json& params) const {
    using namespace detail;
    const auto given = [&](const auto& function) -> const auto& {
      if (!function) throw NotImplemented(method + " is not implemented");
      return function;
    };
    if (method == "describe") return describe();
    if (params.find("manifold") && !params.find("function")) {
      const Spec spec = Spec::from(params["manifold"]);
      Manifold m = manifold(spec);
      if (method == "dimension") return json(*given(m.dimension));
      const auto found = provided(methodsOf(m), method);
      std::vector<Array> arrays;
      for (const std::string& key : found.arguments) arrays.push_back(params[key].array(colsOf(spec)));
      const Array result = given(*found.call)(arrays);
      return method == "inner" || method == "distance" ? json(result.number()) : json(result);
    }
    if (method == "value" || method == "functionGradient" || method == "functionHessian") {
      const OwnFunction& f = provided(ownFunctions, params["function"].text);
      const Array x = params["x"].array(colsOf(f.manifold));
      if (method == "value") return json(given(f.value)(x).number());
      return json(method == "functionGradient" ? given(f.gradient)(x) : given(f.hessian)(x, params["v"].array(x.cols)));
    }
    if (method == "step") {
      const Array c = params["c"].array(), H = params["H"].array(c.size()), radius = params["radius"].number;
      if (params.find("P")) return json(given(preconditioned)(H, c, radius, params["P"].array(c.size())));
      return json(given(provided(steps, params["solver"].text))(H, c, radius));
    }
    if (method == "clip")
      return json(given(clip)(params["y"].array(), params["dy"].array(), params["g"].array(), params["mu"].number,
                              {params["options"]}));
    given(method == "barrier" ? bool(barrier) : method == "solve" && solve);
    const Problem posed = problem(params["problem"]);
    const Array x = params["x"].array(colsOf(posed.spec)), y = params["y"].array();
    Fields fields;
    if (method == "barrier") {
      const Barrier parts = barrier(posed, x, y, params["mu"].number, params["d"].array(x.cols));
      if (parts.merit) fields.push_back({"merit", json(parts.merit->number())});
      for (const auto& [key, part] : {std::pair{"c", &parts.c}, {"Hd", &parts.Hd}, {"dy", &parts.dy}})
        if (*part) fields.push_back({key, json(**part)});
      return object(fields);
    }
    std::vector<Raw> trace;
    const Recorder recorder = [&](const Record& record) { trace.push_back(json(record)); };
    fields = fieldsOf(solve(posed, x, y, {params["options"]}, recorder), !accepts.names);
    if (!trace.empty()) fields.push_back({"trace", json(trace)});
    return object(fields);
  }
};

/// Writes a run for `riptrm audit`. `problem` is the text of a problem file, and `options` a JSON object.
class Trace {
 public:
  Trace(const std::string& path, std::string problem, std::string options = "{}",
        const std::vector<std::string>& ownRules = {})
      : path(path), file(path) {
    std::string header = detail::object({{"format", {"\"riptrm-trace/1\""}},
                                         {"problem", {problem}},
                                         {"options", {options}},
                                         {"ownRules", detail::json(ownRules)}})
                             .text;
    std::replace_if(
        header.begin(), header.end(), [](char letter) { return letter == '\n' || letter == '\r'; }, ' ');
    write({header});
  }
  void record(const Record& iteration) { write(detail::json(iteration)); }
  /// Optional: with it the last step and the final answer are judged too.
  void finish(const Solution& solution) {
    write(detail::object({{"result", detail::object(detail::fieldsOf(solution))}}));
  }

 private:
  std::string path;
  std::ofstream file;
  // Flushed after every line, so that a solver that dies leaves a trace that can be read.
  void write(const detail::Raw& line) {
    if (!(file << line.text << std::endl)) throw std::runtime_error("cannot write " + path);
  }
};

}  // namespace riptrm
