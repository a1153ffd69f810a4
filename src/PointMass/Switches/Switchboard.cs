namespace PointMass.Switches;

/// <summary>
/// Turns mechanisms off, and notes which of the others a fit has used. Only the scoreboard turns any off. Thread-safe.
/// </summary>
internal sealed class Switchboard(params Mechanism[] off)
{
    /// <summary>Each has a bit of one number.</summary>
    public const int MostMechanisms = 64;

    private long used;

    public IEnumerable<Mechanism> Used => Enum.GetValues<Mechanism>().Where(mechanism => (used & BitOf(mechanism)) != 0);

    public IEnumerable<Mechanism> Off => off;

    public bool IsOn(Mechanism mechanism) => Array.IndexOf(off, mechanism) < 0;

    /// <summary>Whether it is on. Ask this last, where nothing else stands in its way, since it then counts as used.</summary>
    public bool Uses(Mechanism mechanism)
    {
        Interlocked.Or(ref used, IsOn(mechanism) ? BitOf(mechanism) : 0);
        return IsOn(mechanism);
    }

    private static long BitOf(Mechanism mechanism) => 1L << (int)mechanism;
}
