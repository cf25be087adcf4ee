package orders

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"hookline/internal/fair"
	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
)

// notBeforeLeeway lets in a fresh token from a partner whose clock runs a little ahead.
const notBeforeLeeway = time.Minute

// errNotPartnersToken does not say whether the eventId exists: the caller is not known yet.
var errNotPartnersToken = problem.Unauthorized("This token is not signed by the partner whose flow sent eventId. " +
	"Check the signing key and its kid, and that eventId is the event.id of a delivery to you.")

// PartnerByKey returns the partner that an x-api-key belongs to, enabled or not.
func (o *Orders) PartnerByKey(ctx context.Context, key string) (*models.Partner, error) {
	key = input.Trim(key)
	if strings.HasPrefix(key, models.APIKeyPrefix) {
		return nil, problem.Unauthorized("This is an account's API key. Reports need the partner's own key, which starts with %s.", models.PartnerKeyPrefix)
	}
	partner, err := o.d.DB.Read(ctx).PartnerByKey(key, o.d.Now())
	if problem.IsNotFound(err) {
		return nil, problem.Unauthorized("This x-api-key is not valid. It may be mistyped, or replaced by a newer one.")
	}
	return partner, err
}

// PartnerByToken returns the partner whose flow sent the report's eventId, enabled
// or not, if the token is that partner's. One issuer may serve many accounts, so
// the token alone names nobody.
func (o *Orders) PartnerByToken(ctx context.Context, token string, s Submission) (*models.Partner, error) {
	token = input.Trim(token)
	keyID, err := inspectToken(token)
	if err != nil {
		return nil, err
	}
	if s.Unreadable != nil {
		return nil, s.Unreadable
	}
	executionID := input.ID(object(s.Body).text("eventId"))
	if executionID == "" {
		return nil, problem.Unauthorized("A token is checked against the partner whose flow sent eventId, and the body has no eventId.")
	}
	partner, err := o.d.DB.Read(ctx).PartnerOfExecution(executionID)
	if problem.IsNotFound(err) || err == nil && partner.JWT.Issuer == "" {
		return nil, errNotPartnersToken
	}
	if err != nil {
		return nil, err
	}
	ctx = fair.For(ctx, partner.AccountID)
	keys, err := o.verificationKeys(ctx, partner, keyID)
	if err != nil {
		return nil, err
	}
	// The account decides how many keys there are, and how long.
	if err := o.d.CPU.Run(ctx, func() error { return verifyToken(token, keys, partner.JWT, o.d.Clock.Now()) }); err != nil {
		return nil, err
	}
	return partner, nil
}

// inspectToken refuses what can be nobody's token, and returns the kid.
func inspectToken(token string) (keyID string, _ error) {
	parsed, _, err := jwt.NewParser().ParseUnverified(token, &jwt.RegisteredClaims{})
	if err != nil {
		return "", problem.Unauthorized("The bearer token is not a JWT. Send an RS256 JWT there, or the partner's API key in the x-api-key header.")
	}
	if parsed.Method != jwt.SigningMethodRS256 {
		return "", problem.Unauthorized("The token's alg is %s. Sign it with RS256.", parsed.Method.Alg())
	}
	keyID, _ = parsed.Header["kid"].(string)
	return keyID, nil
}

func (o *Orders) verificationKeys(ctx context.Context, partner *models.Partner, keyID string) ([]jwt.VerificationKey, error) {
	if partner.JWT.PublicKey != "" {
		key, err := parsePublicKey(partner.JWT.PublicKey)
		return []jwt.VerificationKey{key}, err
	}
	keys, err := o.keySets.keys(ctx, partner.JWT.KeysURL, keyID)
	if err != nil {
		// The cause may tell of the server's own network, so it goes to the log alone.
		o.d.Logger.Warn("a partner's JWKS could not be read", "partnerId", partner.ID, "error", err.Error())
		return nil, problem.Unauthorized("The token could not be checked, because the partner's jwksUrl could not be read. Check that it is public and serves a JWKS, then send the report again.")
	}
	return keys, nil
}

// verifyToken names a wrong claim only once the signature has held.
func verifyToken(token string, keys []jwt.VerificationKey, want models.PartnerJWT, now time.Time) error {
	options := []jwt.ParserOption{
		jwt.WithValidMethods([]string{jwt.SigningMethodRS256.Alg()}), jwt.WithIssuer(want.Issuer), jwt.WithExpirationRequired(),
		jwt.WithTimeFunc(func() time.Time { return now }), jwt.WithLeeway(notBeforeLeeway),
	}
	if want.Audience != "" {
		options = append(options, jwt.WithAudience(want.Audience))
	}
	var claims jwt.RegisteredClaims
	_, err := jwt.ParseWithClaims(token, &claims, func(*jwt.Token) (any, error) { return jwt.VerificationKeySet{Keys: keys}, nil }, options...)
	switch {
	case err != nil && !errors.Is(err, jwt.ErrTokenInvalidClaims):
		return errNotPartnersToken
	case claims.ExpiresAt == nil:
		return problem.Unauthorized("The token has no exp claim. Add one, a few minutes ahead.")
	case !now.Before(claims.ExpiresAt.Time):
		return problem.Unauthorized("The token expired at %s. Sign a new one.", claims.ExpiresAt.UTC().Format(time.RFC3339))
	case claims.Issuer != want.Issuer:
		return problem.Unauthorized("The token's iss must be %q.", want.Issuer)
	case errors.Is(err, jwt.ErrTokenNotValidYet):
		return problem.Unauthorized("The token's nbf is in the future. Check your clock.")
	case err != nil:
		return problem.Unauthorized("The token's aud must include %q.", want.Audience)
	}
	return nil
}
