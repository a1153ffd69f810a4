using PointMass.Moves;

namespace PointMass.Initialisation;

/// <summary>Takes a chain from a draw of a posterior that had nearly the same data to one that suits all the data.</summary>
internal static class WarmStart
{
    private const int Attempts = 2;

    /// <summary>False if no values were found for the rest that make the data possible.</summary>
    /// <param name="factory">The moves to settle with.</param>
    /// <param name="state">The chain.</param>
    /// <param name="earlier">The draw by node, NaN for the nodes that are new.</param>
    /// <param name="cancellation">Abandons it.</param>
    public static bool TryRun(MoveFactory factory, ChainState state, double[]? earlier, CancellationToken cancellation)
    {
        var guess = new FirstGuess(factory.Structure, earlier);
        bool isFeasible = new FeasibleSearch(factory.Structure, guess, state, cancellation).TryRun(0, Attempts);
        if (isFeasible)
        {
            new Settling(factory, state, guess, cancellation).RunFromDraw();
        }

        return isFeasible;
    }
}
