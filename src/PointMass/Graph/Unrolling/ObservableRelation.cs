using PointMass.Distributions;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// <c>target ~ dsum(...)</c>, <c>sum(...)</c> or <c>dround(...)</c>: a function whose value the data may give. Where they do,
/// it is a constraint on the arguments, and elsewhere a deterministic node.
/// </summary>
internal sealed class ObservableRelation : Relation
{
    private readonly CallSyntax syntax;
    private readonly Term[] terms;

    public ObservableRelation(LeftSide left, CallSyntax syntax, Term[] terms)
        : base(left)
    {
        (this.syntax, this.terms) = (syntax, terms);
        if ((IsRounding ? terms.Length != 2 : terms.Length == 0)
            || Array.Exists(syntax.Arguments, given => given.Name is not null))
        {
            throw syntax.Place.Error(IsRounding
                ? "dround takes a number and its decimal places, with no names."
                : $"{syntax.Name} takes the parts of a total, with no names.");
        }
    }

    public static string[] Names { get; } = ["dsum", "sum", "dround"];

    private bool IsRounding => syntax.Name == "dround";

    public override bool TryDefine(Evaluation evaluation)
    {
        var values = new Value[terms.Length];
        if (!Term.TryEvaluate(terms, evaluation, values))
        {
            return false;
        }

        var call = ArrayCall.Of(syntax.Name, values, syntax.Place, evaluation);
        Expr[] rounded = IsRounding ? [call.Scalar(0), call.Scalar(1)] : [];
        var result = IsRounding ? RoundedLaw.Round(rounded[0], rounded[1]) : ArrayFunctions.Find(syntax.Name)!.Apply(call);
        foreach (var (node, value) in NodesShaped(result.Dimensions, evaluation).Zip(result.Elements))
        {
            if (double.IsNaN(Symbol.DataAt(node - Symbol.First)))
            {
                evaluation.Nodes.SetDefinition(node, value, Origin);
            }
            else
            {
                Law law = IsRounding ? RoundedLaw.Instance : TotalLaw.Instance;
                evaluation.Nodes.SetLaw(node, law, IsRounding ? rounded : [value], Origin);
            }
        }

        return true;
    }
}
