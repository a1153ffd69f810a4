using PointMass.Language;

namespace PointMass.Graph;

/// <summary><c>target ~ law(...)</c> for a law of a vector or a matrix.</summary>
internal sealed class MultivariateRelation : Relation
{
    private readonly CallSyntax syntax;
    private readonly MultivariateLaw law;
    private readonly Term[] terms;
    private readonly string[] names;
    private (Tensor[] Arguments, object Made)? remembered;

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

        if (names.Where((name, slot) => name is null && !law.Optional.Contains(law.Parameters[slot][0])).Any())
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
        int[] nodes = NodesShaped(law.Dimensions(call), evaluation);
        law.Expand(new Expansion(this, call, nodes));
        evaluation.Nodes.Vectors.Add(nodes);
        return true;
    }

    /// <summary>Whether an argument was given under this name, or stands in its place.</summary>
    public bool Has(string name) => names.Contains(name);

    /// <summary>What the last instance made of the same arguments, or else a new one.</summary>
    public T Remember<T>(Tensor[] arguments, Func<T> make)
        where T : class
    {
        static bool AreSame(Tensor a, Tensor b) => a == b || (a.Length + b.Length == 2
            && (a.Elements[0] == b.Elements[0] || (a.IsConstant && b.IsConstant && a.NumberAt(0) == b.NumberAt(0))));
        if (remembered is not var (known, _) || !known.Zip(arguments, AreSame).All(same => same))
        {
            remembered = (arguments, make());
        }

        return (T)remembered.Value.Made;
    }

    /// <summary>
    /// The call with U' U in place of an upper Cholesky factor U. As in NIMBLE, its lower triangle is not read.
    /// </summary>
    public ArrayCall SquareOf(ArrayCall call, int argument)
    {
        var square = Remember([call.Arguments[argument]], () =>
        {
            var root = call.Square(argument);
            return SquareMatrix.Of(root.Size, (i, j) => i < j ? 0 : root[j, i]).TimesTranspose(call);
        });
        return call with { Arguments = [.. call.Arguments[..argument], square, .. call.Arguments[(argument + 1)..]] };
    }

    private InputException WrongArguments(Place place) => place.Error(
        $"{syntax.Name} takes the arguments ({string.Join(", ", law.Parameters.Select(slot => string.Join(" or ", slot)))}).");
}
