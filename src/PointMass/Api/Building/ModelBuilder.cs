namespace PointMass;

/// <summary>
/// Builds a model in C#, statement by statement, in any order. It is the same model as the BUGS text that
/// <see cref="ToString"/> gives, and the lines in messages are those of that text. Not thread-safe.
/// </summary>
/// <param name="name">Names the model in results and messages.</param>
public sealed class ModelBuilder(string name = "model")
{
    private readonly List<Fragment> lines = [];
    private int depth = 1;
    private int loops;

    /// <summary>Adds an unknown with a prior, and returns it.</summary>
    /// <exception cref="ArgumentException">The name cannot be used.</exception>
    public Quantity Parameter(string name, Distribution prior)
    {
        var parameter = Quantity.Variable(name);
        Draw(parameter, prior);
        return parameter;
    }

    /// <summary>Adds a latent series, and returns it.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="length">Its number of times, such as the <see cref="Quantity.Length"/> of the observations.</param>
    /// <param name="first">The law of its first element.</param>
    /// <param name="next">Given the series x and a time t from 2 on, the law of <c>x[t]</c>.</param>
    /// <exception cref="ArgumentException">The name cannot be used.</exception>
    public Quantity Series(string name, Quantity length, Distribution first, Func<Quantity, Quantity, Distribution> next)
    {
        var series = Quantity.Variable(name);
        Draw(series[1], first);
        Loop(2, length, t => Draw(series[t], next(series, t)));
        return series;
    }

    /// <summary>Gives a law to each element of a vector of data. Missing elements become unknowns.</summary>
    /// <param name="data">The vector.</param>
    /// <param name="law">Given a time t, the law of <c>data[t]</c>.</param>
    public void Observe(Quantity data, Func<Quantity, Distribution> law) => Loop(1, data.Length, t => Draw(data[t], law(t)));

    /// <summary>
    /// Gives a law to a variable or a part of one, as <c>~</c> does. It is observed where the data have its value.
    /// </summary>
    public void Draw(Quantity target, Distribution law) => Add($"{target} ~ {law}", target.Fragment, law.Fragment);

    /// <summary>Makes a variable or a part of one a function of others, as <c>&lt;-</c> does.</summary>
    public void Define(Quantity target, Quantity value) => Add($"{target} <- {value}", target.Fragment, value.Fragment);

    /// <summary>Repeats statements for each whole number from <paramref name="first"/> to <paramref name="last"/>.</summary>
    /// <param name="first">The first value of the counter.</param>
    /// <param name="last">Its last value. If that is less than the first, nothing is repeated.</param>
    /// <param name="body">Adds the statements. It is called once, with a quantity that stands for the counter.</param>
    public void Loop(Quantity first, Quantity last, Action<Quantity> body)
    {
        var counter = Quantity.Counter(++loops);
        Add($"for ({counter} in {Quantity.RangeText(first, last)}) {{", first.Fragment, last.Fragment);
        depth++;
        body(counter);
        depth--;
        Add("}");
    }

    /// <summary>The model so far. Names and subscripts are checked when it meets its data.</summary>
    /// <exception cref="InputException">A statement is malformed, or two different custom functions or laws have one
    /// name.</exception>
    public Model Build()
    {
        var (text, functions, laws) = Fragment.Of(ToString(), [.. lines]);
        string[] names = [.. functions.Select(function => function.Name), .. laws.Select(law => law.Name)];
        if (names.CountBy(custom => custom).FirstOrDefault(group => group.Value > 1).Key is { } shared)
        {
            throw new InputException(
                $"{name}: two different functions or laws are named '{shared}'. Make one and use it throughout.");
        }

        var model = functions.Aggregate(Model.Parse(text, name), (sofar, function) => sofar.With(function));
        return laws.Aggregate(model, (sofar, law) => sofar.With(law));
    }

    /// <summary>The model so far in BUGS.</summary>
    public override string ToString() => $"model {{\n{string.Concat(lines.Select(line => line.Text))}}}\n";

    private void Add(string statement, params Fragment[] parts) =>
        lines.Add(Fragment.Of($"{new string(' ', 2 * depth)}{statement}\n", parts));
}
