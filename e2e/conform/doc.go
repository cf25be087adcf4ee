// Package conform holds real answers and deliveries to the API's description. A
// test package calls Main from its TestMain. Only tests import it.
package conform
