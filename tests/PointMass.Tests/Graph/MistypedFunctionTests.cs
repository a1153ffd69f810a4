using System.Text.RegularExpressions;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Numerics;

namespace PointMass.Tests.Graph;

public sealed class MistypedFunctionTests
{
    private const string Script = """
        weigh <- nimbleFunction(run = function(v = double(1), k = integer(0, default = 2)) {
          w <- numeric(); setSize(w, 3); keep <- 1:3 != k
          M <- matrix(0, nrow = 3, ncol = 3)
          for (i in 1:3) { M[i, ] <- rep(v[i], times = 3) * seq(1, 3, by = 1) }
          w[keep] <- (M %*% v)[which(keep)]
          w[w < 0] <- 0
          if (sum(w) > 9) return(w / 9) else return(w[3:1] + max(v) + var(v))
        })
        dthree <- nimbleFunction(run = function(x = double(1), m = double(1), log = integer(0)) {
          if (length(x) != 3) stop("three")
          return(sum(dnorm(x, m, 1, log = TRUE)))
        })
        registerDistributions(list(dthree = list(BUGSdist = "dthree(m)", range = c(-9, 9))))
        nimbleCode({
          b[1:3] ~ dthree(c(0, 1, 2)); p ~ dunif(0, 1)
          y[1:3] ~ dthree(weigh(b[1:3]))
          seen[1:3] ~ dNmixture_s(exp(b[1]), p, len = 3)
        })
        """;

    [Fact]
    public void A_word_that_is_lost_or_replaced_gives_a_model_or_a_clear_error()
    {
        MatchCollection words = Regex.Matches(Script, @"[\w.]+\(\)|[\w.]+|""[^""]*""|<-|%\*%|[!<>]=|\S");
        string[] atoms =
            [.. words.Select(word => word.Value).Where(word => char.IsLetterOrDigit(word[0])), "NA", "-1", "0.5", ""];
        var (random, data) = (new RandomStream(1), TestModel.Data("y=1,2,3; seen=1,0,2"));
        int refused = Enumerable.Range(0, 1000).Count(_ =>
        {
            Match word = words[(int)(random.Uniform() * words.Count)];
            string other = char.IsLetterOrDigit(word.Value[0]) ? atoms[(int)(random.Uniform() * atoms.Length)] : "";
            string text = Script[..word.Index] + other + Script[(word.Index + word.Length)..];
            Exception? failure = Record.Exception(() => Unroller.Unroll(Parser.Parse(text, "m.R"), data));
            Assert.True(failure is null or InputException, $"{failure}\n{text}");
            return failure is not null;
        });
        Assert.InRange(refused, 1, 999);
    }
}
