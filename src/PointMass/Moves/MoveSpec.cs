using System.Globalization;
using PointMass.Distributions;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>
/// All that it takes to build a move: the name of its family, the variables or elements that it moves, and named options.
/// Two specs are equal when they read the same.
/// </summary>
internal sealed class MoveSpec : IEquatable<MoveSpec>
{
    private readonly Option[] options;
    private readonly string text;

    public MoveSpec(string family, params IEnumerable<string> targets)
        : this(family, [.. targets], options: [])
    {
    }

    private MoveSpec(string family, string[] targets, Option[] options)
    {
        (Family, Targets, this.options) = (family, targets, options);
        string Write(IEnumerable<Option> chosen) =>
            $"{family}({string.Join(' ', targets)}{string.Concat(chosen.Select(option => $"; {option.Name}={option.Value}"))})";
        (text, WithoutSizes) = (Write(options), Write(options.Where(option => !option.IsSize)));
    }

    public string Family { get; }

    public string[] Targets { get; }

    /// <summary>The same for moves that differ only in size, and so can start from each other's tuning.</summary>
    public string WithoutSizes { get; }

    /// <summary>Adds an option that says which move it is.</summary>
    public MoveSpec With(string name, IConvertible value) => Add(name, value, isSize: false);

    /// <summary>Adds an option that says only how much work the move does, such as its number of cells.</summary>
    public MoveSpec Sized(string name, IConvertible value) => Add(name, value, isSize: true);

    public int Number(string name) => int.Parse(ValueOf(name), CultureInfo.InvariantCulture);

    public bool Flag(string name) => bool.Parse(ValueOf(name));

    public T Choice<T>(string name)
        where T : struct, Enum => Enum.Parse<T>(ValueOf(name));

    public bool Equals(MoveSpec? other) => text == other?.text;

    public override bool Equals(object? obj) => Equals(obj as MoveSpec);

    public override int GetHashCode() => text.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => text;

    private MoveSpec Add(string name, IConvertible value, bool isSize) =>
        new(Family, Targets, [.. options, new Option(name, value.ToString(CultureInfo.InvariantCulture), isSize)]);

    private string ValueOf(string name) =>
        Array.Find(options, option => option.Name == name)?.Value ?? throw new InvalidDataException($"{text} has no {name}.");

    private sealed record Option(string Name, string Value, bool IsSize);
}
