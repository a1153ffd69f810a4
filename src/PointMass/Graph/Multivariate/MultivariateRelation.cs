using PointMass.Language;

namespace PointMass.Graph;

/// <summary><c>target ~ law(...)</c> for a law of a vector or a matrix.</summary>
internal sealed class MultivariateRelation : Relation
{
    private readonly CallSyntax syntax;
    private readonly MultivariateLaw law;
    private readonly Term[] terms;
    private readonly string[] names;
    private readonly Dictionary<string, Conditionals> decompositions = [];
    private Tensor? decomposed;

    public MultivariateRelation(LeftSide left, CallSyntax syntax, MultivariateLaw law, Term[] written)
        : base(left)
    {
        (this.syntax, this.law) = (syntax, law);
        (terms, names) = (new Term[law.Parameters.Length], new string[law.Parameters.Length]);

        // As in R, the named arguments take their places first.
        foreach (var (argument, term) in syntax.Arguments.Zip(written).OrderBy(pair => pair.First.Name is null))
        {
            int slot = argument.Name is { } name
                ? Array.FindIndex(law.Parameters, accepted => accepted.Contains(name))
                : Array.IndexOf(names, null);
            if (slot < 0 || names[slot] is not null)
            {
                throw WrongArguments(argument.Place);
            }

            (terms[slot], names[slot]) = (term, argument.Name ?? law.Parameters[slot][0]);
        }

        if (written.Length < terms.Length)
        {
            throw WrongArguments(syntax.Place);
        }
    }

    public override void Claim(int offset, Evaluation evaluation)
    {
        if (law.IsDiscrete)
        {
            RequireWhole(offset, syntax.Name, evaluation);
        }
    }

    public override bool TryDefine(Evaluation evaluation)
    {
        var values = new Value[terms.Length];
        if (!Term.TryEvaluate(terms, evaluation, values))
        {
            return false;
        }

        var call = ArrayCall.Of(syntax.Name, values, syntax.Place, evaluation);
        var first = call.Arguments[0];
        int[] nodes = NodesShaped(law.IsSquareOfVector ? [first.Length, first.Length] : first.Dimensions, evaluation);
        law.Expand(new Expansion(this, call, nodes));
        evaluation.Nodes.Vectors.Add(nodes);
        return true;
    }

    /// <summary>Whether an argument was given under this name, or stands in its place.</summary>
    public bool Has(string name) => names.Contains(name);

    /// <summary>
    /// Decomposes a matrix argument, with its rows and columns in another order if one is given. Instances that share the matrix
    /// and the order share the result, and so do the nodes they define.
    /// </summary>
    public Conditionals Decompose(ArrayCall call, int argument, bool isPrecision, int[]? order = null)
    {
        if (decomposed != call.Arguments[argument])
        {
            decomposed = call.Arguments[argument];
            decompositions.Clear();
        }

        string key = string.Join(',', order ?? []);
        if (!decompositions.TryGetValue(key, out var conditionals))
        {
            var given = call.Symmetric(argument);
            var matrix = order is null ? given : SquareMatrix.Of(given.Size, (i, j) => given[order[i], order[j]]);
            decompositions[key] = conditionals =
                isPrecision ? Conditionals.OfPrecision(matrix) : Conditionals.OfCovariance(matrix);
            if (Array.Exists(conditionals.Precisions, p => p is { IsConstant: true, Value: not (> 0 and <= double.MaxValue) }))
            {
                throw call.Error($"the matrix given to {call.Name} must be positive definite");
            }
        }

        return conditionals;
    }

    private InputException WrongArguments(Place place) => place.Error(
        $"{syntax.Name} takes the arguments ({string.Join(", ", law.Parameters.Select(slot => string.Join(" or ", slot)))}).");
}
