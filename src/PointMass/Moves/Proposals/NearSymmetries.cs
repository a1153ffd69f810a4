using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>A symmetry, and how it fares at some values.</summary>
/// <param name="Number">Its place among the model's guesses.</param>
/// <param name="Symmetry">The change.</param>
/// <param name="Gain">In log density, with the Jacobian.</param>
internal sealed record Image(int Number, Symmetry Symmetry, double Gain)
{
    /// <summary>Whether the priors have the symmetry too, so that the image has just as much mass.</summary>
    public bool IsExact => Math.Abs(Gain) < NearSymmetries.Rounding;

    /// <summary>Whether the image may have some mass. A blocked flip loses about four times its log odds.</summary>
    public bool IsNear => Gain > -40;
}

/// <summary>The sign flips and swaps of labels that a model's graph suggests. Thread-safe.</summary>
internal sealed class NearSymmetries(ModelStructure structure)
{
    /// <summary>In log density.</summary>
    public const double Rounding = 1e-5;

    private const int MostFlips = 12, MostNodes = 300_000;

    // Guesses with the same group are at the same pair of labels.
    private readonly Lazy<(int Group, Symmetry Symmetry)[]> guesses = new(() =>
        structure.Graph.Nodes is { Ties: not null } or { Nodes.Length: > MostNodes } ? [] :
        [
            .. SignFlips.Of(structure.Graph).Take(MostFlips).Select(flip => Enumerable.Repeat(flip, 1))
                .Concat(LabelSwaps.Of(structure.Graph)).SelectMany((group, number) => group.Select(guess => (number, guess))),
        ]);

    public Symmetry this[int number] => guesses.Value[number].Symmetry;

    /// <summary>
    /// Every flip, and each swap that leaves all but the parameters' priors as they are at some feasible values.
    /// </summary>
    public List<Image> At(double[] values)
    {
        if (guesses.Value is [])
        {
            return [];
        }

        var graph = structure.Graph;
        var whole = new LogFullConditional(structure.Model, [.. graph.Unknowns.Select(unknown => unknown.Slot)]);
        var parameters = structure.Parameters.Select(parameter => parameter.Node).ToHashSet();
        Batch[] priors = [.. Enumerable.Range(0, graph.FactorCount).Where(factor => parameters.Contains(graph.NodeOf(factor)))
            .GroupBy(graph.FamilyOf, graph.InstanceOf)
            .Select(family => new Batch(structure.Model.Routines.DensityOf(graph.Families[family.Key]), [.. family]))];
        (double Whole, double Priors) DensityAt(double[] at)
        {
            double total = whole.Total(at), ofPriors = 0;
            foreach (var batch in priors)
            {
                batch.AddTotals(at, new Span<double>(ref ofPriors));
            }

            return (total, ofPriors);
        }

        var (images, here) = (new List<Image>(), DensityAt([.. values]));
        foreach (var (number, (group, symmetry)) in guesses.Value.Index())
        {
            if (images is [] || guesses.Value[images[^1].Number].Group != group)
            {
                double[] image = [.. values];
                var (logJacobian, there) = (symmetry.Apply(image), DensityAt(image));
                if (!symmetry.SwapsLabels || Math.Abs(there.Whole - there.Priors - here.Whole + here.Priors) < Rounding)
                {
                    images.Add(new(number, symmetry, there.Whole + logJacobian - here.Whole));
                }
            }
        }

        return images;
    }
}
