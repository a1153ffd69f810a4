namespace PointMass.Moves;

/// <summary>
/// How an unknown whose law has location m and scale s follows from its coordinate z, on the unconstrained scale. For a level,
/// the partial and non-centred forms are those of its innovation.
/// </summary>
internal enum Centring
{
    /// <summary>It is z. Best where the data say much more than its law.</summary>
    Centred,

    /// <summary>For a level: its innovation is z, as the model was written. Best where the data see the innovations.</summary>
    Innovation,

    /// <summary>
    /// The non-centred form of its law times a fixed normal likelihood, which warm-up fits to each element. So an element that
    /// the data say little about is non-centred, and one that they pin is centred, whatever s is.
    /// </summary>
    Partial,

    /// <summary>m + s z. Best where its law says much more than the data.</summary>
    NonCentred,

    /// <summary>
    /// The same with its own observations taken into m and s, as one step of a filter would. That also undoes the funnel of an
    /// observation error whose standard deviation is unknown.
    /// </summary>
    Filtered,

    /// <summary>
    /// Under a flat law: it is z on its own scale, and trajectories are reflected at its bounds. Best where it reaches a bound
    /// along a straight ridge, which the logit would bend. A count whose law is a table always has this form.
    /// </summary>
    Reflected,

    /// <summary>
    /// It follows from its coordinate once all others have their values, as its <see cref="Moves.Ridge"/> says.
    /// </summary>
    Ridge,
}
