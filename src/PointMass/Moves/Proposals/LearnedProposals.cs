using PointMass.Graph;
using PointMass.Grids;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// The lattices, blocks of parameters and drags that a chain's moves share, each fitted to the latest approximation.
/// </summary>
internal static class LearnedProposals
{
    private const double ReachMargin = 0.75;

    /// <summary>
    /// The cells of a layer. If they are dragged by the parameters, they need only cover what is left unexplained.
    /// </summary>
    public static ILatticePlacement Cells(ChainContext context, GridLayer layer, bool dragged)
    {
        int[] slots = layer.Layer.Slots;
        return layer.Categories > 0
            ? new CategoryPlacement(layer.Sites)
            : context.Shared($"cells {slots[0]} {dragged}", () => new LearnedPlacement(slots, layer.Array.IsInteger), Fit);

        void Fit(LearnedPlacement cells, PosteriorApproximation learned)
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
        }
    }

    public static ParameterBlock Block(ChainContext context, ParameterGroup group) =>
        Block(context, $"block {group.First} {group.Size} {group.Drags}", context.Structure.JointParameters, group.First,
            group.Size);

    /// <summary>A block of some of the joint parameters, fitted given the others of those.</summary>
    public static ParameterBlock Block(ChainContext context, string key, Unknown[] among, int first, int size)
    {
        var all = context.Structure.JointParameters;
        int[] joint = Array.ConvertAll(among, parameter => Array.IndexOf(all, parameter));
        return context.Shared(key, () => new ParameterBlock(among, first, size), Fit);

        void Fit(ParameterBlock block, PosteriorApproximation learned) =>
            block.Fit(learned.Parameters.Among(joint), learned.NearBounds.Among(joint));
    }

    /// <summary>The drag for a group of parameters, with a layer's states first if one is given.</summary>
    public static Drag Drag(ChainContext context, ParameterGroup group, GridLayer? layer)
    {
        var structure = context.Structure;
        int number = Array.IndexOf(structure.Layers, layer);
        return context.Shared($"drag {group.Drags} {number}", Make, Fit);

        Drag Make()
        {
            Unknown[] leading = layer?.Sites ?? [];
            Unknown[] states = group.Drags ? [.. leading.Concat(structure.Followers).DistinctBy(state => state.Slot)] : leading;
            return new Drag(states, structure.JointParameters.Length);
        }

        void Fit(Drag drag, PosteriorApproximation learned)
        {
            for (int p = 0; p < drag.Slopes.Length; p++)
            {
                drag.ScaleSlopes[p] = layer is null ? 0 : learned.ScaleSlopes[(number * drag.Slopes.Length) + p];
                double[] slopes = learned.Slopes[p];
                drag.Slopes[p] = slopes.Length == 0 ? null : Array.ConvertAll(drag.Slots, slot => slopes[slot]);
            }
        }
    }
}
