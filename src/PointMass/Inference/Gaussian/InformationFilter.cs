using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>
/// Splits Laplace's approximation by time. Each factor is replaced by its parabola at the states' mode, and the parabolas are
/// added in order of time. A state is integrated out once no later factor reads it, so the work is linear in the length.
/// </summary>
/// <param name="graph">The posterior.</param>
/// <param name="states">The slots to sum out.</param>
/// <param name="transforms">The scale of each.</param>
/// <param name="sds">A typical distance on that scale, by which to take differences.</param>
/// <param name="values">With the states at their mode.</param>
internal sealed class InformationFilter(
    FactorGraph graph, int[] states, UnconstrainingTransform[] transforms, double[] sds, double[] values)
{
    private const double StepInSds = 0.01;

    private readonly Dictionary<int, int> places = states.Index().ToDictionary(state => state.Item, state => state.Index);

    public List<Increment> Run()
    {
        var increments = new List<Increment>();
        foreach (var order in TimeOrder.Split(
            graph, StateTransition.InOrder(graph, [.. states.Select(slot => graph.UnknownAt(slot)!)])))
        {
            var (sum, before) = (new Parabola(), 0.0);
            var unread = order.Links.SelectMany(link => link.Slots).CountBy(slot => slot).ToDictionary();
            foreach (var links in order.LinksByTime())
            {
                Array.ForEach(links, link => Add(link, sum));
                foreach (int slot in links.SelectMany(link => link.Slots).Where(slot => --unread[slot] == 0))
                {
                    sum.IntegrateOut(slot);
                }

                double soFar = sum.LogIntegral();
                increments.Add(new(Array.ConvertAll(links, link => link.Factor), soFar - before));
                before = soFar;
            }
        }

        return increments;
    }

    /// <summary>Central differences, which are exact for a normal factor. Offsets are in units of the sds.</summary>
    private void Add(Link link, Parabola sum)
    {
        var (factor, node) = (graph.ExpressionOf(link.Factor), graph.NodeOf(link.Factor));
        int own = Array.Find(link.Slots, slot => graph.UnknownAt(slot)!.Node == node);
        double HeightAt(int first, int towardsFirst, int second, int towardsSecond)
        {
            var (oldFirst, oldSecond) = (values[first], values[second]);
            Shift(first, towardsFirst);
            Shift(second, towardsSecond);
            double height = factor.Evaluate(values)
                + (link.Weighs ? 0 : transforms[places[own]].LogJacobian(values[own]) + Math.Log(sds[places[own]]));
            (values[second], values[first]) = (oldSecond, oldFirst);
            return height;
        }

        sum.Constant += HeightAt(link.Slots[0], 0, link.Slots[0], 0);
        foreach (int i in link.Slots)
        {
            sum.AddSlope(i, (HeightAt(i, 1, i, 0) - HeightAt(i, -1, i, 0)) / (2 * StepInSds));
            foreach (int j in link.Slots)
            {
                double bend = HeightAt(i, 1, j, -1) + HeightAt(i, -1, j, 1) - HeightAt(i, 1, j, 1) - HeightAt(i, -1, j, -1);
                sum.AddCurvature(i, j, bend / (4 * StepInSds * StepInSds));
            }
        }
    }

    private void Shift(int slot, int steps)
    {
        var transform = transforms[places[slot]];
        values[slot] = transform.FromFree(transform.ToFree(values[slot]) + (steps * StepInSds * sds[places[slot]]));
    }

    /// <summary>A constant, plus slopes times offsets, less half a quadratic form in them. Offsets are named by slot.</summary>
    private sealed class Parabola
    {
        private Dictionary<int, double> slopes = [];
        private Dictionary<(int, int), double> curvatures = [];

        public double Constant { get; set; }

        public void AddSlope(int slot, double slope) => slopes[slot] = slopes.GetValueOrDefault(slot) + slope;

        public void AddCurvature(int i, int j, double bend) => curvatures[(i, j)] = curvatures.GetValueOrDefault((i, j)) + bend;

        public void IntegrateOut(int slot)
        {
            slopes.Remove(slot, out double slope);
            curvatures.Remove((slot, slot), out double own);
            Constant += ((slope * slope / own) + Math.Log(2 * Math.PI / own)) / 2;
            var crosses = new Dictionary<int, double>();
            foreach (int other in slopes.Keys.Where(other => curvatures.Remove((other, slot))))
            {
                curvatures.Remove((slot, other), out double cross);
                crosses[other] = cross;
            }

            foreach (var (i, cross) in crosses)
            {
                AddSlope(i, -cross * slope / own);
                foreach (var (j, other) in crosses)
                {
                    AddCurvature(i, j, -cross * other / own);
                }
            }
        }

        /// <summary>Over all offsets that are left.</summary>
        public double LogIntegral()
        {
            var rest = new Parabola { Constant = Constant, slopes = new(slopes), curvatures = new(curvatures) };
            Array.ForEach([.. slopes.Keys], rest.IntegrateOut);
            return rest.Constant;
        }
    }
}
