using PointMass.Graph;
using PointMass.Grids;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <summary>The grids, blocks and drags that one chain's moves share, each kept in line with the latest approximation.</summary>
internal sealed class Proposals(ModelPlan plan)
{
    private readonly Dictionary<string, object> made = [];
    private readonly List<Action<PosteriorApproximation>> updates = [];

    public PosteriorApproximation? PosteriorApproximation { get; private set; }

    /// <summary>By slot: the span of the paper's cells.</summary>
    public double[] Spans { get; } = new double[plan.Graph.SlotCount];

    /// <summary>The sites of the sweep over slow clusters. Set once, before that sweep is built.</summary>
    public SweepSite[] Clusters { get; set; } = [];

    public void Learn(PosteriorApproximation approximation)
    {
        PosteriorApproximation = approximation;
        updates.ForEach(update => update(approximation));
    }

    /// <summary>
    /// The cells of a layer. If they are dragged by the parameters, they need only cover what is left unexplained.
    /// </summary>
    public ILatticePlacement Cells(int layer, bool dragged)
    {
        var (array, sites) = (plan.Layers[layer].Array, plan.Layers[layer].Layer.Slots);
        if (plan.Layers[layer].Categories > 0)
        {
            return new CategoryPlacement(plan.Layers[layer].Sites);
        }

        return Get($"cells {layer} {dragged}", () => new LearnedPlacement(sites, array.IsInteger), (cells, approximation) =>
        {
            for (int site = 0; site < sites.Length; site++)
            {
                double share = dragged ? approximation.Unexplained[sites[site]] : 1, mean = approximation.Means[sites[site]];
                cells.Centres[site] = mean + (share * (((approximation.Lows[sites[site]] + approximation.Highs[sites[site]]) / 2) - mean));
                cells.Widths[site] = share * (approximation.Highs[sites[site]] - approximation.Lows[sites[site]]);
            }
        });
    }

    /// <summary>
    /// The same cells at every time, over the range of the whole series: a state can reach any mode where others have been.
    /// </summary>
    public LearnedPlacement WideCells(int layer)
    {
        int[] sites = plan.Layers[layer].Layer.Slots;
        return Get($"wide {layer}", () => new LearnedPlacement(sites, plan.Layers[layer].Array.IsInteger), (cells, approximation) =>
        {
            var (low, high) = approximation.RangeOf(sites);
            Array.Fill(cells.Centres, (low + high) / 2);
            Array.Fill(cells.Widths, high - low);
        });
    }

    /// <summary>
    /// Windows over two decades of the states' spread or, if fine, at the scale of a state given its neighbours.
    /// </summary>
    public WindowPlacement Window(int layer, bool isFine)
    {
        int[] sites = plan.Layers[layer].Layer.Slots;
        bool isInteger = plan.Layers[layer].Array.IsInteger;
        return Get($"window {layer} {isFine}", () => new WindowPlacement(sites, isInteger), (window, approximation) =>
        {
            Array.ConvertAll(sites, slot => approximation.Means[slot]).CopyTo(window.Means, 0);
            window.Sds = isFine ? null : Array.ConvertAll(sites, slot => approximation.Sds[slot]);
            double typical = PosteriorApproximation.Quantile(isFine ? approximation.ConditionalSds : approximation.Sds, sites, isFine ? 0.25 : 0.5);
            window.CommonSpacings = isFine ? (0.7 * typical, 2 * typical) : (0.1 * typical, 6 * typical);
        });
    }

    public ParameterBlock Block(int number) =>
        Block($"block {number}", plan.JointParameters, plan.Blocks[number].First, plan.Blocks[number].Size);

    public LaplaceMove Field()
    {
        var (field, parameters) = (plan.Field!, plan.FieldParameters);
        var block = Block("field block", parameters, 0, parameters.Length);
        return Get("field", () => new LaplaceMove(plan.Model, field, block), (move, approximation) =>
            Array.ConvertAll(field.Slots, slot => approximation.Means[slot]).CopyTo(move.Centres, 0));
    }

    /// <summary>The drag for a block, with a layer's states first if one is given.</summary>
    public Drag Drag(int block, int? layer)
    {
        bool takesAll = plan.Blocks[block].Drags;
        return Get($"drag {takesAll} {layer}", Make, (drag, approximation) =>
        {
            for (int p = 0; p < drag.Slopes.Length; p++)
            {
                drag.ScaleSlopes[p] = layer is { } number ? approximation.ScaleSlopes[(number * drag.Slopes.Length) + p] : 0;
                double[] slopes = approximation.Slopes[p];
                drag.Slopes[p] = slopes.Length == 0 ? null : Array.ConvertAll(drag.Slots, slot => slopes[slot]);
            }
        });

        Drag Make()
        {
            Unknown[] leading = layer is { } number ? plan.Layers[number].Sites : [];
            Unknown[] states = takesAll ? [.. leading.Concat(plan.Followers).DistinctBy(unknown => unknown.Slot)] : leading;
            return new Drag(states, plan.JointParameters.Length);
        }
    }

    public HamiltonianMove Hamiltonian(int length)
    {
        var unknowns = plan.Smooth;
        return Get($"hamiltonian {length}", () => new HamiltonianMove(plan.Model, unknowns) { Length = length }, (move, approximation) =>
        {
            for (int i = 0; i < unknowns.Length; i++)
            {
                // For a bounded state, the sd of a log-normal with the same mean and variance stands in.
                var scale = UnconstrainingTransform.Of(unknowns[i]);
                int p = Array.IndexOf(plan.JointParameters, unknowns[i]);
                double ratio = approximation.Sds[unknowns[i].Slot] / scale.Slope(approximation.Means[unknowns[i].Slot]);
                move.Sds[i] = p >= 0 ? Math.Sqrt(approximation.Covariance[p * (approximation.ParameterMeans.Length + 1)])
                    : scale.IsIdentity || ratio < 0.01 ? ratio : Math.Sqrt(Math.Log(1 + (ratio * ratio)));
            }
        });
    }

    /// <summary>A block of some of the joint parameters, fitted given the others of those.</summary>
    private ParameterBlock Block(string key, Unknown[] among, int first, int size) =>
        Get(key, () => new ParameterBlock(among, first, size), (block, approximation) =>
        {
            int[] joint = Array.ConvertAll(among, parameter => Array.IndexOf(plan.JointParameters, parameter));
            int stride = plan.JointParameters.Length;
            var precision = SmallMatrix.Inverse(among.Length, (p, q) => approximation.Covariance[(joint[p] * stride) + joint[q]]);
            var conditional = SmallMatrix.Inverse(size, (i, j) => precision[first + i, first + j]);
            Array.ConvertAll(joint, p => approximation.ParameterMeans[p]).CopyTo(block.Means, 0);
            Array.Copy(SmallMatrix.Cholesky(size, (i, j) => conditional[i, j]), block.Cholesky, size * size);
            for (int i = 0; i < size; i++)
            {
                block.Skews[i] = Skew.Fit(approximation.Skewness[joint[first + i]], Math.Sqrt(conditional[i, i]));
                foreach (int p in Enumerable.Range(0, among.Length).Where(p => p < first || p >= first + size))
                {
                    block.Regression[i, p] = -Enumerable.Range(0, size).Sum(j => conditional[i, j] * precision[first + j, p]);
                }
            }
        });

    private T Get<T>(string key, Func<T> make, Action<T, PosteriorApproximation> update)
        where T : class
    {
        if (made.TryGetValue(key, out object? known))
        {
            return (T)known;
        }

        var thing = make();
        made[key] = thing;
        updates.Add(approximation => update(thing, approximation));
        if (PosteriorApproximation is not null)
        {
            update(thing, PosteriorApproximation);
        }

        return thing;
    }
}
