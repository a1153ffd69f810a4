using PointMass.Data;
using PointMass.Graph;
using PointMass.Language;

namespace PointMass;

/// <summary>
/// A piece of BUGS text, with the functions and laws written in C# that it names. The builder writes text, rather than a syntax
/// tree, so that a built model goes the same way as any other: into messages, run folders and reports.
/// </summary>
internal sealed record Fragment(string Text, CustomFunction[] Functions, CustomLaw[] Laws)
{
    /// <summary>Text that was written from <paramref name="parts"/>, and so needs all that they need.</summary>
    public static Fragment Of(string text, params Fragment?[] parts) => text.Length <= Parser.MaxLength
        ? new(
            text,
            [.. parts.SelectMany(part => part?.Functions ?? []).Distinct()],
            [.. parts.SelectMany(part => part?.Laws ?? []).Distinct()])
        : throw new InputException(
            "The model is too long when written out. Name its parts with Define, and repeat them with Loop.");

    public static Fragment Call(string name, Quantity[] arguments) =>
        Of(
            $"{ValidName(name)}({string.Join<Quantity>(", ", arguments)})",
            Array.ConvertAll(arguments, argument => argument.Fragment));

    /// <exception cref="ArgumentException">BUGS would not read it as one name.</exception>
    public static string ValidName(string name) => DataName.IsValid(name)
        ? name
        : throw new ArgumentException(
            $"'{name}' cannot be a name. Start with a letter, and use only letters, digits, '.' and '_'.", nameof(name));

    /// <summary>A name for a function or a law. It must be new, so that a model means the same wherever it is read.</summary>
    public static string NewName(string name) => IsReplaceable(ValidName(name)) || !HasMeaning(name)
        ? name
        : throw new ArgumentException($"'{name}' already has a meaning in BUGS. Choose another name.", nameof(name));

    private static bool HasMeaning(string name) =>
        Vocabulary.Standard.Function(name) is not null || Vocabulary.Standard.Law(name) is not null
        || ArrayFunctions.Names.Concat(MultivariateLaws.Names).Concat(["T", "I", "if"]).Contains(name);

    /// <summary>Released programs may define these for themselves, and their own definitions must keep working.</summary>
    private static bool IsReplaceable(string name) => name == "mexp"
        || ("flat halfflat ggamma hyper invwishart laplace mstate multinom nchisq nchisqr nt ordered.logit ordered.probit round "
            + "sample scaled.gamma scaled.wishart sum wishart").Split(' ')
            .Any(law => name == $"d{law}" || name == $"p{law}" || name == $"q{law}" || name == $"logdensity.{law}");
}
