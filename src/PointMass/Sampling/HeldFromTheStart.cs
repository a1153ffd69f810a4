using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <summary>Finds the sums over states that the search for modes shows to be no good, before any chain has tried them.</summary>
internal static class HeldFromTheStart
{
    // As in a chain's own watch, a few touches of a cut-off in this many looks are enough.
    private const int Looks = 100, FewestTouches = 3;

    /// <summary>The names of the arrays that every chain should hold instead, in order.</summary>
    public static string[] In(SamplerPlan plan, ChainSettings chain, CancellationToken cancellation)
    {
        if (plan.Strategy is not AutoStrategy || plan.Graph.Rewriting.States is null)
        {
            return [];
        }

        if (plan.Graph.Nodes.Ties is null)
        {
            return NamesOf(CutShort(plan, plan.SearchFor(chain, cancellation)));
        }

        // The forecast of tied rows' totals follows one path. Where particles can sum the rows out, they reach every path.
        string[] tied = NamesOf(plan.RevocableSums);
        return plan.RevocableSums.Sum(array => array.Length) <= SummedForm.MostStatesForParticles
            && plan.Reexpressed(tied).SearchFor(chain, cancellation).Map is not null ? tied : [];
    }

    private static string[] NamesOf(IEnumerable<Variable> arrays) => [.. arrays.Select(array => array.Name).Distinct().Order()];

    private static IEnumerable<Variable> CutShort(SamplerPlan plan, SearchResult search)
    {
        foreach (var wall in CutOffs.Of(plan.Model).Where(_ => search.Map is not null))
        {
            var (density, test) = (SummedForm.Of(plan.Structure, search.Filter)!.Density, wall.CreateTest());
            var (values, random, touches) = (plan.Graph.NewValues(), new RandomStream(0), 0);
            for (int look = 0; look < Looks; look++)
            {
                var member = search.Map!.Draw(random);
                touches += double.IsFinite(density.Draw(member.Point, member.Hint, values, random)) && test(values) > 0 ? 1 : 0;
            }

            if (touches >= FewestTouches)
            {
                yield return wall.Variable;
            }
        }
    }
}
