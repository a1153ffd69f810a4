using PointMass.Graph;
using PointMass.Grids;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <summary>The grids, blocks and drags that one chain's moves share, each kept in line with the latest sketch.</summary>
internal sealed class Proposals(ModelPlan plan)
{
    private readonly Dictionary<string, object> made = [];
    private readonly List<Action<Sketch>> updates = [];

    public Sketch? Sketch { get; private set; }

    /// <summary>By slot: the span of the paper's cells.</summary>
    public double[] Spans { get; } = new double[plan.Graph.SlotCount];

    public void Learn(Sketch sketch)
    {
        Sketch = sketch;
        updates.ForEach(update => update(sketch));
    }

    /// <summary>The cells of a layer. If they are dragged by the parameters, they need only cover what is left unexplained.</summary>
    public ILatticePlacement Cells(int layer, bool dragged)
    {
        var (array, sites) = (plan.Layers[layer].Array, plan.Layers[layer].Layer.Slots);
        if (plan.Layers[layer].Categories > 0)
        {
            return new CategoryPlacement(plan.Layers[layer].Sites);
        }

        return Get($"cells {layer} {dragged}", () => new LearnedPlacement(sites, array.IsInteger), (cells, sketch) =>
        {
            for (int site = 0; site < sites.Length; site++)
            {
                double share = dragged ? sketch.Unexplained[sites[site]] : 1, mean = sketch.Means[sites[site]];
                cells.Centres[site] = mean + (share * (((sketch.Lows[sites[site]] + sketch.Highs[sites[site]]) / 2) - mean));
                cells.Widths[site] = share * (sketch.Highs[sites[site]] - sketch.Lows[sites[site]]);
            }
        });
    }

    public WindowPlacement Window(int layer)
    {
        int[] sites = plan.Layers[layer].Layer.Slots;
        return Get($"window {layer}", () => new WindowPlacement(sites, plan.Layers[layer].Array.IsInteger), (window, sketch) =>
        {
            // The widest windows span the whole series' range, so that a state can reach a mode where others have been.
            window.Spreads = Array.ConvertAll(sites, slot => sketch.Spreads[slot]);
            double typical = window.Spreads.Order().ElementAt(sites.Length / 2);
            double range = sites.Max(slot => sketch.Highs[slot]) - sites.Min(slot => sketch.Lows[slot]);
            window.CommonWidths = (2 * typical, Math.Clamp(range, 20 * typical, 100 * typical));
        });
    }

    public ParameterBlock Block(int number)
    {
        var (first, size, _) = plan.Blocks[number];
        return Get($"block {number}", () => new ParameterBlock(plan.JointParameters, first, size), (block, sketch) =>
        {
            int count = sketch.ParameterMeans.Length;
            var precision = SmallMatrix.Inverse(count, (p, q) => sketch.Covariance[(p * count) + q]);
            var conditional = SmallMatrix.Inverse(size, (i, j) => precision[first + i, first + j]);
            sketch.ParameterMeans.CopyTo(block.Means, 0);
            Array.Copy(SmallMatrix.Cholesky(size, (i, j) => conditional[i, j]), block.Cholesky, size * size);
            for (int i = 0; i < size; i++)
            {
                foreach (int p in Enumerable.Range(0, count).Where(p => p < first || p >= first + size))
                {
                    block.Regression[i, p] = -Enumerable.Range(0, size).Sum(j => conditional[i, j] * precision[first + j, p]);
                }
            }
        });
    }

    /// <summary>The drag for a block, with a layer's states first if one is given.</summary>
    public Drag Drag(int block, int? layer)
    {
        bool isIdle = plan.Blocks[block].Touches.Count == 0;
        return Get($"drag {isIdle} {layer}", Make, (drag, sketch) =>
        {
            for (int p = 0; p < drag.Slopes.Length; p++)
            {
                double[] slopes = sketch.Slopes[p];
                drag.Slopes[p] = slopes.Length == 0 ? null : Array.ConvertAll(drag.Slots, slot => slopes[slot]);
            }
        });

        Drag Make()
        {
            Unknown[] leading = layer is { } number ? plan.Layers[number].Sites : [];
            return new Drag(isIdle ? [] : [.. leading.Concat(plan.Followers).DistinctBy(unknown => unknown.Slot)], plan.JointParameters.Length);
        }
    }

    public HamiltonianMove Hamiltonian(int length)
    {
        var unknowns = plan.Smooth;
        return Get($"hamiltonian {length}", () => new HamiltonianMove(plan.Model, unknowns) { Length = length }, (move, sketch) =>
        {
            for (int i = 0; i < unknowns.Length; i++)
            {
                // For a bounded state, the sd of a log-normal with the same mean and variance stands in.
                var scale = FreeScale.Of(unknowns[i]);
                int p = Array.IndexOf(plan.JointParameters, unknowns[i]);
                double ratio = sketch.Spreads[unknowns[i].Slot] / scale.Slope(sketch.Means[unknowns[i].Slot]);
                move.Spreads[i] = p >= 0 ? Math.Sqrt(sketch.Covariance[p * (sketch.ParameterMeans.Length + 1)])
                    : scale.IsIdentity || ratio < 0.01 ? ratio : Math.Sqrt(Math.Log(1 + (ratio * ratio)));
            }
        });
    }

    private T Get<T>(string key, Func<T> make, Action<T, Sketch> update)
        where T : class
    {
        if (made.TryGetValue(key, out object? known))
        {
            return (T)known;
        }

        var thing = make();
        made[key] = thing;
        updates.Add(sketch => update(thing, sketch));
        if (Sketch is not null)
        {
            update(thing, Sketch);
        }

        return thing;
    }
}
