using System.Diagnostics.CodeAnalysis;
using PointMass.Symbolic;

namespace PointMass.Distributions;

/// <summary>One of a law's parameters, under NIMBLE's name for it.</summary>
internal readonly record struct LawParameter(string Name, bool IsVector = false, bool IsSquare = false);

/// <summary>An argument as a model writes it: its name if it has one, and its elements.</summary>
internal readonly record struct LawArgument(string? Name, Expr[] Elements);

/// <summary>Another set of scalar parameters for a law, and how to turn them into JAGS's.</summary>
internal sealed record Parameterisation(string[] Names, Func<Expr[], Expr[]> ToJags);

/// <summary>A law as a model names it: what it takes, and how that becomes the flat list of its <see cref="Law"/>.</summary>
internal sealed class LawEntry(Law law, LawParameter[] parameters, params Parameterisation[] alternatives)
{
    public Law Law => law;

    /// <summary>JAGS's parameters, in order.</summary>
    public IReadOnlyList<LawParameter> Parameters => parameters;

    /// <summary>Matches arguments as R does: the named ones first, then the rest in order.</summary>
    /// <param name="given">The arguments as written.</param>
    /// <param name="arguments">The flat list that <see cref="Law"/> takes.</param>
    /// <param name="problem">A sentence for the user, to which the caller adds the place.</param>
    public bool TryArrange(
        IReadOnlyList<LawArgument> given, [NotNullWhen(true)] out Expr[]? arguments, [NotNullWhen(false)] out string? problem)
    {
        arguments = null;
        if (given.Count != parameters.Length)
        {
            problem = $"{law.Name} takes {parameters.Length} argument{(parameters.Length == 1 ? "" : "s")}, not {given.Count}: "
                + $"write {Signature(Names)}.";
            return false;
        }

        if (Match(given, out var alternative) is not { } ordered)
        {
            problem = $"{law.Name} does not take the names ({string.Join(", ", given.Select(a => a.Name).OfType<string>())}). "
                + $"Write {string.Join(" or ", alternatives.Select(a => a.Names).Prepend(Names).Select(Signature))}.";
            return false;
        }

        problem = ShapeProblem(ordered, alternative?.Names);
        if (problem is not null)
        {
            return false;
        }

        arguments = Flatten(ordered);
        arguments = alternative?.ToJags(arguments) ?? arguments;
        return true;
    }

    private string[] Names { get; } = Array.ConvertAll(parameters, parameter => parameter.Name);

    private static Expr[] Flatten(Expr[][] parts)
    {
        var flat = new List<Expr>(parts.Length);
        foreach (var part in parts)
        {
            flat.AddRange(part);
        }

        return [.. flat];
    }

    private static Expr[][]? Order(IReadOnlyList<LawArgument> given, string[] names)
    {
        var ordered = new Expr[names.Length][];
        for (int i = 0; i < given.Count; i++)
        {
            if (given[i].Name is { } name)
            {
                int place = Array.IndexOf(names, name);
                if (place < 0 || ordered[place] is not null)
                {
                    return null;
                }

                ordered[place] = given[i].Elements;
            }
        }

        for (int i = 0; i < given.Count; i++)
        {
            if (given[i].Name is null)
            {
                ordered[Array.IndexOf(ordered, null)] = given[i].Elements;
            }
        }

        return ordered;
    }

    private Expr[][]? Match(IReadOnlyList<LawArgument> given, out Parameterisation? alternative)
    {
        alternative = null;
        var ordered = Order(given, Names);
        for (int i = 0; ordered is null && i < alternatives.Length; i++)
        {
            alternative = alternatives[i];
            ordered = Order(given, alternative.Names);
        }

        return ordered;
    }

    private string? ShapeProblem(Expr[][] ordered, string[]? names)
    {
        int vectorLength = 0;
        for (int i = 0; i < ordered.Length; i++)
        {
            int length = ordered[i].Length;
            if (length == 0 || (length > 1 && !parameters[i].IsVector))
            {
                return $"The argument '{(names ?? Names)[i]}' of {law.Name} must be "
                    + $"{(parameters[i].IsVector ? "a vector" : "one number")}, but it has {length} elements. "
                    + "Check its subscripts.";
            }

            if (parameters[i].IsSquare && !double.IsInteger(Math.Sqrt(length)))
            {
                return $"The argument '{Names[i]}' of {law.Name} must be a square matrix, but it has {length} elements.";
            }

            if (parameters[i].IsVector)
            {
                if (vectorLength > 0 && length != vectorLength)
                {
                    return $"The vectors of {law.Name} must be equally long, but they have {vectorLength} and {length} elements.";
                }

                vectorLength = length;
            }
        }

        return null;
    }

    private string Signature(string[] names) => $"{law.Name}({string.Join(", ", names)})";
}
