using PointMass.Distributions;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary><c>target ~ law(...)</c> for a law of one number.</summary>
/// <param name="left">The target.</param>
/// <param name="syntax">The statement as written.</param>
/// <param name="entry">Its law, before any truncation.</param>
/// <param name="terms">The law's arguments, then the lower and the upper bound, which may be null.</param>
internal sealed class ScalarRelation(LeftSide left, StochasticSyntax syntax, LawEntry entry, Term?[] terms) : Relation(left)
{
    private readonly Value[] values = new Value[terms.Length];
    private readonly LawArgument[] given = new LawArgument[terms.Length - 2];
    private readonly bool isInOrder =
        syntax.Law.Arguments.Length == entry.Parameters.Count
            && Array.TrueForAll(syntax.Law.Arguments, argument => argument.Name is null);

    public override void Claim(int offset, Evaluation evaluation)
    {
        if (entry.Law.IsDiscrete)
        {
            RequireWhole(offset, entry.Law.Name, evaluation);
        }

        // Its children need only know that it is stochastic, so they never wait for its arguments.
        evaluation.Nodes.SetLaw(Symbol.First + offset, entry.Law, [], Origin);
    }

    public override bool TryDefine(Evaluation evaluation)
    {
        int node = evaluation.Subject = SingleNode(evaluation);
        bool isReady = Term.TryEvaluate(terms, evaluation, values);
        evaluation.Subject = -1;
        if (!isReady)
        {
            return false;
        }

        var arguments = Arguments(evaluation);
        if (syntax.Bounds is not { } bounds)
        {
            evaluation.Nodes.SetLaw(node, entry.Law, arguments, Origin);
            return true;
        }

        Expr[] lower = Bound(terms.Length - 2, evaluation), upper = Bound(terms.Length - 1, evaluation);
        if (bounds.IsInterval && !Array.TrueForAll([.. arguments, .. lower, .. upper], (Expr argument) => argument.IsConstant))
        {
            throw evaluation.Error(
                bounds.Place,
                "I(,) is supported only where the law's arguments and the bounds are fixed, as in JAGS",
                "Write T(,) for a truncated law, or use dinterval for censored data.");
        }

        var law = TruncatedLaw.Of(entry.Law, lower.Length > 0, upper.Length > 0);
        evaluation.Nodes.SetLaw(node, law, [.. arguments, .. lower, .. upper], Origin);
        return true;
    }

    private Expr[] Arguments(Evaluation evaluation)
    {
        // Scalars in JAGS's own order need no arranging, and a long series has millions of them.
        if (isInOrder && Array.TrueForAll(values, value => value.Array is null))
        {
            var scalars = new Expr[given.Length];
            for (int i = 0; i < scalars.Length; i++)
            {
                scalars[i] = values[i][0];
            }

            return scalars;
        }

        for (int i = 0; i < given.Length; i++)
        {
            evaluation.Spend(values[i].Array?.Length ?? 0, Place);
            given[i] = new LawArgument(syntax.Law.Arguments[i].Name, values[i].Array?.Elements ?? [values[i][0]]);
        }

        return entry.TryArrange(given, out var arguments, out string? problem)
            ? arguments
            : throw syntax.Law.Place.Error(problem);
    }

    /// <summary>The bound, or nothing if it is absent or is the infinity on its own side.</summary>
    private Expr[] Bound(int index, Evaluation evaluation)
    {
        double none = index == terms.Length - 1 ? double.PositiveInfinity : double.NegativeInfinity;
        return terms[index] is not { } term || values[index].Number == none ? []
            : values[index].Array is null ? [values[index][0]]
            : throw evaluation.NotOneNumber(term, values[index], "a bound");
    }
}
