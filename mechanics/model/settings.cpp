#include "mechanics/model/settings.h"
