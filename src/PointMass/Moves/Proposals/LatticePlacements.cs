using PointMass.Graph;
using PointMass.Grids;

namespace PointMass.Moves;

/// <summary>A way to lay a lattice, and how to fit it to what warm-up has learned.</summary>
internal sealed record FittedPlacement(ILatticePlacement Placement, Action<PosteriorApproximation> Fit);

/// <summary>The lattices that the moves on a grid can lay.</summary>
internal static class LatticePlacements
{
    private const double ReachMargin = 0.75;

    /// <summary>
    /// Over the range in which warm-up saw each state, or over all categories. If the cells are dragged by the parameters, they
    /// need only cover what is left unexplained.
    /// </summary>
    public static FittedPlacement Learned(GridLayer layer, bool dragged)
    {
        if (layer.Categories > 0)
        {
            return new(new CategoryPlacement(layer.Sites), _ => { });
        }

        int[] slots = layer.Layer.Slots;
        var cells = new LearnedPlacement(slots, layer.Array.IsInteger);
        return new(cells, learned =>
        {
            // A state beyond its cells holds the parameters back, so they reach past the largest of this many normal scores.
            double reach = Math.Sqrt(2 * Math.Log(slots.Length)) + ReachMargin;
            foreach (var (site, slot) in slots.Index())
            {
                double share = dragged ? learned.Unexplained[slot] : 1, mean = learned.Means[slot];
                double far = dragged ? reach * learned.Sds[slot] : 0;
                double low = Math.Min(learned.Lows[slot], Math.Max(mean - far, layer.Sites[site].Lower));
                double high = Math.Max(learned.Highs[slot], Math.Min(mean + far, layer.Sites[site].Upper));
                (cells.Centres[site], cells.Widths[site]) = (mean + (share * (((low + high) / 2) - mean)), share * (high - low));
            }
        });
    }

    /// <summary>Over the range of the whole series, so that a state can reach any mode where others have been.</summary>
    public static FittedPlacement Wide(GridLayer layer)
    {
        var cells = new LearnedPlacement(layer.Layer.Slots, layer.Array.IsInteger);
        return new(cells, learned =>
        {
            var (low, high) = learned.RangeOf(layer.Layer.Slots);
            Array.Fill(cells.Centres, (low + high) / 2);
            Array.Fill(cells.Widths, high - low);
        });
    }

    /// <summary>
    /// At a random spacing over two decades, for tails and modes that warm-up missed. A fine one is instead at the scale of a
    /// state given its neighbours, for states that move only together.
    /// </summary>
    public static FittedPlacement Window(GridLayer layer, bool isFine)
    {
        int[] slots = layer.Layer.Slots;
        var window = new WindowPlacement(slots, layer.Array.IsInteger);
        return new(window, learned =>
        {
            Array.ConvertAll(slots, slot => learned.Means[slot]).CopyTo(window.Means, 0);
            window.Sds = isFine ? null : Array.ConvertAll(slots, slot => learned.Sds[slot]);
            double typical = isFine
                ? PosteriorApproximation.Quantile(learned.ConditionalSds, slots, 0.25)
                : PosteriorApproximation.Quantile(learned.Sds, slots, 0.5);
            window.CommonSpacings = isFine ? (0.7 * typical, 2 * typical) : (0.1 * typical, 6 * typical);
        });
    }
}
